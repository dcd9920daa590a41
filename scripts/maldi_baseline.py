"""Remove the baseline of one shard of spectra."""

from massmark.job import Job, running
from massmark.maldi.baseline import METHODS
from massmark.maldi.steps import run_step

snakemake: Job

with running(snakemake):
    run_step(snakemake, METHODS, "removing baselines")
