"""Compare the candidate random structures of every feature."""

from massmark.inference.inputs import Tested
from massmark.inference.structures import COLUMNS, structure_table
from massmark.io.results import write_rows, write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    tested = Tested.load(snakemake.input, snakemake.params.task["min_subjects"])
    if tested.obstacle:
        write_rows(snakemake.output.structures, COLUMNS, [])
    else:
        table = structure_table(tested.features, tested.values, tested.model, snakemake.threads)
        write_table(snakemake.output.structures, table)
