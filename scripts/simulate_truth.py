"""Write the true features and effects of a simulated study."""

from massmark.io.design import Design
from massmark.io.results import write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    design, task = Design.load(snakemake.input.design), snakemake.params.task
    if "infusion" in task:
        from massmark.simulate.lcms import SimulatedRuns

        write_table(snakemake.output.truth, SimulatedRuns(design, task).truth())
    else:
        from massmark.simulate.maldi import SimulatedSpectra

        write_table(snakemake.output.truth, SimulatedSpectra(design, task).truth())
