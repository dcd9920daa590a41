"""Write the peaks and fold changes that the simulated spectra hold."""

from massmark.io.design import Design
from massmark.io.results import write_table
from massmark.job import Job, running
from massmark.simulate.maldi import SimulatedSpectra

snakemake: Job

with running(snakemake):
    simulated = SimulatedSpectra(Design.load(snakemake.input.design), snakemake.params.task)
    write_table(snakemake.output.truth, simulated.truth())
