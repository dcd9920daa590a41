"""Score the classifiers under some permutations of the labels."""

from massmark.classification.cohort import Cohort
from massmark.classification.validate import permutation_scores
from massmark.io.results import write_json
from massmark.job import Job, progress, running
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    cohort = Cohort.load(snakemake.input, snakemake.params.task)
    numbers = range(0) if cohort.obstacle else shard_rows(snakemake.wildcards.shard)
    scores = [
        permutation_scores(cohort, each) for each in progress(numbers, len(numbers), "permuting")
    ]
    write_json(snakemake.output.scores, scores)
