"""Rank the features by all lines of evidence."""

from massmark.inference.candidates import COLUMNS, Evidence, rank_candidates
from massmark.inference.inputs import Tested
from massmark.io.results import read_records, write_records
from massmark.job import Job, running

NUMBERS = ("log2_fc", "p", "q", "detected_compare", "detected_against", "frequency")

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    tested = Tested.load(files, 1)
    paths = (
        files.differential,
        files.imputed,
        files.recorrected,
        files.missingness,
        files.selection,
    )
    evidence = Evidence(*(read_records(path, NUMBERS) if path else [] for path in paths))
    ranked = rank_candidates(tested.matrix, ~tested.missing, evidence, task)
    write_records(snakemake.output.candidates, COLUMNS, ranked)
