"""Normalise one shard of spectra."""

import numpy as np

from massmark.io.shards import read_blocks, shard_shape, shard_writer
from massmark.job import Job, running
from massmark.maldi.normalise import Reference, normalise_block
from massmark.maldi.survey import Survey
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    survey, first = Survey.load(files.survey), shard_rows(snakemake.wildcards.shard).start
    nothing = Reference(np.empty(0), np.empty(0))
    reference = Reference.load(files.reference) if files.reference else nothing
    with shard_writer(snakemake.output.spectra, *shard_shape(files.spectra)) as write:
        for start, block in read_blocks(files.spectra, "normalising"):
            write(start, normalise_block(block, first + start, survey, reference, task))
