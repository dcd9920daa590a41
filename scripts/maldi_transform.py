"""Transform one shard of spectra."""

from massmark.job import Job, logged
from massmark.maldi.steps import run_step
from massmark.maldi.transform import METHODS

snakemake: Job

with logged(snakemake.log):
    run_step(snakemake, METHODS, "transforming")
