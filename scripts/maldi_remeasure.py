"""Measure every feature in one shard of spectra, detected or not."""

import numpy as np

from massmark.io.features import FeatureMatrix
from massmark.job import Job, running
from massmark.maldi.align.warp import Warps
from massmark.maldi.fill import remeasure_shard
from massmark.maldi.survey import Survey
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    files, first = snakemake.input, shard_rows(snakemake.wildcards.shard).start
    mz = np.array(FeatureMatrix.load(files.features).features["mz"])
    warps, survey = Warps.load(files.warps), Survey.load(files.survey)
    values = remeasure_shard(files.spectra, first, mz, warps, survey, snakemake.params.task)
    np.save(snakemake.output.remeasured, values)
