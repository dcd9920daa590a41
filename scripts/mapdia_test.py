"""Give each protein its probability of differing, from its fragments."""

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_records
from massmark.io.status import read_usable
from massmark.job import Job, running
from massmark.mapdia.analysis import COLUMNS, analyse_fragments

snakemake: Job

with running(snakemake):
    files = snakemake.input
    raw, design = FeatureMatrix.load(files.features), Design.load(files.design)
    rows = analyse_fragments(raw, read_usable(files.samples), design, snakemake.params.task)
    write_records(snakemake.output.table, COLUMNS, rows)
