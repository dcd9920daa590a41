"""Score the presence of complexes, and test them between the groups."""

from massmark.complexes.analysis import analyse_complexes
from massmark.complexes.presence import MISSING, PRESENCE
from massmark.inference.inputs import Tested
from massmark.io.results import write_records, write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    task, out = snakemake.params.task, snakemake.output
    presence, missing, tests = analyse_complexes(
        Tested.load(snakemake.input, task["min_subjects"]), task
    )
    write_records(out.presence, PRESENCE, presence)
    write_records(out.missing_proteins, MISSING, missing)
    write_table(out.differential, tests)
