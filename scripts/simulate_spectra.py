"""Write one shard of simulated spectra."""

from pathlib import Path

from massmark.io.design import Design
from massmark.job import Job, progress, running
from massmark.simulate.maldi import SimulatedSpectra
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    simulated = SimulatedSpectra(Design.load(snakemake.input.design), snakemake.params.task)
    rows = shard_rows(snakemake.wildcards.shard)
    for row in progress(rows, len(rows), "simulating spectra"):
        simulated.write_bruker(row, Path(snakemake.output.spectra, str(row + 1)))
