"""Store one run's centroids in the order of their m/z."""

import numpy as np

from massmark.io.results import write_json
from massmark.job import Job, running
from massmark.lcms.run import Run
from massmark.mwda.cube import sorted_centroids

snakemake: Job

with running(snakemake):
    table, extent = sorted_centroids(Run.load(snakemake.input.centroids))
    np.save(snakemake.output.table, np.ascontiguousarray(table))
    write_json(snakemake.output.extent, extent)
