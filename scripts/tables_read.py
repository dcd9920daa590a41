"""Read a table of quantities."""

from massmark.job import Job, running
from massmark.tables.read import read_table

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    read_table(task["samples"], task["sheet_columns"], task).save(snakemake.output.features)
