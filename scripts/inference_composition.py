"""Analyse the features as the parts of a whole."""

from massmark.inference.composition import analyse_composition
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_table
from massmark.io.status import read_usable
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    files = snakemake.input
    raw, design = FeatureMatrix.load(files.features), Design.load(files.design)
    tables = analyse_composition(raw, read_usable(files.samples), design, snakemake.params.task)
    for name, columns in tables.items():
        write_table(snakemake.output[name], columns)
