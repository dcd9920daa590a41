"""Test whether each feature's absence follows the group or the batch."""

from massmark.inference.inputs import Tested
from massmark.inference.missingness import COLUMNS, missingness_table
from massmark.io.results import write_rows, write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    tested = Tested.load(snakemake.input, task["min_subjects"])
    if tested.obstacle:
        write_rows(snakemake.output.missingness, COLUMNS, [])
    else:
        table = missingness_table(tested.features, tested.missing, tested.design, task)
        write_table(snakemake.output.missingness, table)
