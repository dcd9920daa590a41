"""Gather the splits into the tables of the classification."""

from massmark.classification.cohort import Cohort
from massmark.classification.summarise import headings, summarise
from massmark.io.results import read_json, write_json, write_records
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    files = snakemake.input
    cohort = Cohort.load(files, snakemake.params.task)
    splits = [split for path in files.splits for split in read_json(path)]
    tables, notes = summarise(
        cohort, splits, [each for path in files.permuted for each in read_json(path)]
    )
    for name, records in tables.items():
        write_records(snakemake.output[name], headings(name, cohort), records)
    write_json(snakemake.output.notes, notes)
