"""Remove the baseline of one shard of spectra."""

from massmark.job import Job, logged
from massmark.maldi.baseline import METHODS
from massmark.maldi.steps import run_step

snakemake: Job

with logged(snakemake.log):
    run_step(snakemake, METHODS, "removing baselines")
