"""Compute isotope distributions, and fit measured envelopes."""

from massmark.io.results import write_records
from massmark.isotopes.analysis import COLUMNS, distributions, fit_envelopes
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    fitted = fit_envelopes(task) if task["envelopes"] else ([], [])
    for name, records in zip(COLUMNS, (distributions(task["formulas"]), *fitted), strict=True):
        write_records(snakemake.output[name], COLUMNS[name], records)
