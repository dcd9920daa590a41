"""Measure every trace in one run, detected or not."""

import numpy as np

from massmark.job import Job, running
from massmark.lcms.cohort import Targets
from massmark.lcms.fill import remeasure
from massmark.lcms.retention import Warps
from massmark.lcms.run import Run
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    files, row = snakemake.input, shard_rows(snakemake.wildcards.shard).start
    areas = remeasure(
        Run.load(files.centroids), row, Targets.load(files.targets), Warps.load(files.warps)
    )
    np.save(snakemake.output.remeasured, areas)
