"""Find the sample sizes and replicates that reach a power."""

from massmark.io.results import write_records
from massmark.job import Job, running
from massmark.planning.power import CURVES, SIZES, plan_sizes

snakemake: Job

with running(snakemake):
    sizes, curves = plan_sizes(snakemake.params.task)
    write_records(snakemake.output.sizes, SIZES, sizes)
    write_records(snakemake.output.power, CURVES, curves)
