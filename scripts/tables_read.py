"""Read a table of quantities."""

from massmark.job import logged
from massmark.tables.read import read_table

with logged(snakemake.log):
    task = snakemake.params.task
    read_table(task["samples"], task["sheet_columns"], task).save(snakemake.output.features)
