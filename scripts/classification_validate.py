"""Run some of the outer splits."""

from massmark.classification.cohort import Cohort
from massmark.classification.validate import run_split
from massmark.io.results import write_json
from massmark.job import Job, progress, running
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    cohort = Cohort.load(snakemake.input, snakemake.params.task)
    numbers = range(0) if cohort.obstacle else shard_rows(snakemake.wildcards.shard)
    protocol = cohort.settings["protocol"]
    splits = [
        run_split(cohort, each, protocol)
        for each in progress(numbers, len(numbers), "cross-validation")
    ]
    write_json(snakemake.output.splits, [split for split in splits if split])
