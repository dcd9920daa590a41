"""Classify every pixel from the labelled ones."""

from massmark.imaging.analysis import classify_image
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    tables = classify_image(FeatureMatrix.load(snakemake.input.features), snakemake.params.task)
    for name, columns in tables.items():
        write_table(snakemake.output[name], columns)
