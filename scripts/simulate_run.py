"""Write one simulated run as mzML, and each centroid's true trace."""

import numpy as np

from massmark.io.design import Design
from massmark.job import Job, running
from massmark.simulate.lcms import SimulatedRuns, clear_traces
from massmark.simulate.mzml import write_mzml
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    study = SimulatedRuns(Design.load(snakemake.input.design), snakemake.params.task)
    scans, traces = study.run(shard_rows(snakemake.wildcards.shard).start)
    write_mzml(snakemake.output.mzml, scans)
    np.save(
        snakemake.output.truth,
        clear_traces(traces, np.concatenate([scan.intensity for scan in scans])),
    )
