"""Assign subjects to plates and run order."""

from massmark.io.results import write_records
from massmark.io.small import read_columns
from massmark.job import Job, running
from massmark.planning.randomise import randomise

snakemake: Job

with running(snakemake):
    rows = randomise(read_columns(snakemake.params.task["subjects"]), snakemake.params.task)
    write_records(snakemake.output.samples, list(rows[0]), rows)
