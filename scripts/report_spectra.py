"""Collect what the report shows of the spectra."""

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_json
from massmark.job import Job, running
from massmark.maldi.peaklist import Peaks
from massmark.maldi.pictures import describe_spectra, typical_row
from massmark.maldi.survey import Survey

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    features = FeatureMatrix.load(files.features)
    row = typical_row(features.samples)
    peaks = Peaks.join([each.take(each.row == row) for each in map(Peaks.load, files.peaks)])
    shards = {step: files[step] for step in task["steps"]}
    design, survey = Design.load(files.design), Survey.load(files.survey)
    write_json(
        snakemake.output.pictures, describe_spectra(shards, peaks, features, design, survey, task)
    )
