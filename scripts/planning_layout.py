"""Simulate the power of a plate layout."""

from massmark.io.results import write_records
from massmark.job import Job, running
from massmark.planning.layout import COLUMNS, read_layout, simulate_power

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    cases, plates = read_layout(task["sheet"] or snakemake.input.randomised, task)
    write_records(snakemake.output.layout, COLUMNS, simulate_power(cases, plates, task))
