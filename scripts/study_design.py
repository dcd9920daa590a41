"""Store the design that was checked when the workflow was read."""

from massmark.io.design import Design
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    Design(**snakemake.params.task["design"]).save(snakemake.output.design)
