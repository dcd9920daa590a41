"""Sample the features, or the places in the spectra, that belong in a model of the classes."""

import numpy as np

from massmark.arrays import group_means
from massmark.bayes.analysis import select
from massmark.classification.cohort import Cohort
from massmark.classification.features import FeatureSteps
from massmark.io.design import Design
from massmark.io.results import write_table
from massmark.job import Job, running
from massmark.maldi.align.warp import Warps
from massmark.maldi.bins import bin_spectra
from massmark.maldi.features import name_features
from massmark.maldi.survey import Survey

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    cohort = Cohort.load(files, task)
    used = cohort.design.testable
    specimens = cohort.design.take(cohort.first_rows[used[cohort.first_rows]])
    if task["method"] == "spectra":
        own = cohort.design.take(used)
        rows = np.flatnonzero(np.isin(Design.load(files.design).samples, own.samples))
        mz, binned = bin_spectra(
            files.spectra, rows, Survey.load(files.survey), Warps.load(files.warps)
        )
        x = group_means(binned, own.units, len(specimens.samples))
        names = {"feature": name_features(mz), "mz": mz}
    else:
        steps = FeatureSteps.fit(cohort, used)
        x = steps.specimens(cohort, used)[0]
        names = {"feature": [cohort.features[each] for each in steps.columns]}
    factors = [[levels[sample] for sample in specimens.samples] for levels in task["factors"]]
    tables = select(x, names, specimens, factors, task, snakemake.threads)
    for name, columns in tables.items():
        write_table(snakemake.output[name], columns)
