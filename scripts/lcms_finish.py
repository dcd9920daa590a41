"""Fill the gaps, and merge envelopes if asked."""

import numpy as np

from massmark.io.features import FeatureMatrix
from massmark.job import Job, running
from massmark.lcms.cohort import Targets
from massmark.lcms.fill import finish

snakemake: Job

with running(snakemake):
    files = snakemake.input
    again = np.array([np.load(path) for path in files.remeasured]) if files.remeasured else None
    finish(FeatureMatrix.load(files.traces), again, Targets.load(files.targets)).save(
        snakemake.output.features
    )
