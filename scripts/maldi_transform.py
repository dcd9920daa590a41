"""Transform one shard of spectra."""

from massmark.job import Job, running
from massmark.maldi.steps import run_step
from massmark.maldi.transform import METHODS

snakemake: Job

with running(snakemake):
    run_step(snakemake, METHODS, "transforming")
