"""Measure a signature's stability, and compare it with random ones."""

from massmark.classification.cohort import Cohort
from massmark.classification.signature import COLUMNS, assess_signature
from massmark.io.results import write_records
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    tables = assess_signature(Cohort.load(snakemake.input, snakemake.params.task))
    for name, records in tables.items():
        write_records(snakemake.output[name], COLUMNS[name], records)
