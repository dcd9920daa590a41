"""Align the peaks of all spectra into features."""

from massmark.io.results import read_json
from massmark.job import Job, running
from massmark.maldi.features import build_features
from massmark.maldi.peaklist import Peaks
from massmark.maldi.survey import Survey

snakemake: Job

with running(snakemake):
    files = snakemake.input
    peaks = Peaks.join([Peaks.load(path) for path in files.peaks])
    records = [record for path in files.records for record in read_json(path)]
    features, warps = build_features(
        peaks, records, Survey.load(files.survey), snakemake.params.task
    )
    features.save(snakemake.output.features)
    warps.save(snakemake.output.warps)
