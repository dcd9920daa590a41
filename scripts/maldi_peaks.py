"""Detect and measure the peaks of one shard of spectra. Centroids pass as they are."""

from massmark.io.shards import read_blocks
from massmark.job import Job, running
from massmark.maldi.peaklist import Peaks
from massmark.maldi.peaks import PeakFinder
from massmark.maldi.survey import Survey
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    survey, first = Survey.load(snakemake.input.survey), shard_rows(snakemake.wildcards.shard).start
    if survey.centroided:
        peaks = Peaks.load(snakemake.input.centroids)
    else:
        finder = PeakFinder(survey, snakemake.params.task)
        blocks = read_blocks(snakemake.input.spectra, "finding peaks")
        peaks = Peaks.join([finder.detect(block, first + start) for start, block in blocks])
    peaks.save(snakemake.output.peaks)
