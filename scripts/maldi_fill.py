"""Put the re-measured values where no peak was detected."""

import numpy as np

from massmark.io.features import FeatureMatrix
from massmark.job import Job, running
from massmark.maldi.fill import fill_gaps

snakemake: Job

with running(snakemake):
    features = FeatureMatrix.load(snakemake.input.features)
    fill_gaps(features, np.vstack([np.load(path) for path in snakemake.input.remeasured]))
    features.save(snakemake.output.features)
