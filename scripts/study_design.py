"""Store the design that was checked when the workflow was read."""

from massmark.io.design import Design
from massmark.job import logged

with logged(snakemake.log):
    Design(**snakemake.params.task["design"]).save(snakemake.output.design)
