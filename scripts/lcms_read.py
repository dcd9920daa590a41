"""Read one run's MS1 scans as centroids."""

from massmark.job import Job, running
from massmark.lcms.reading import read_run

snakemake: Job

with running(snakemake):
    task, simulated = snakemake.params.task, snakemake.input.simulated
    source = {"files": [simulated], "name": "simulated"} if simulated else task["sources"][0]
    read_run(source, task).save(snakemake.output.centroids)
