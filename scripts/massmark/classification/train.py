"""Training every classifier on some subjects."""

from dataclasses import replace

import numpy as np

from massmark.arrays import Array, group_means
from massmark.classification import forward
from massmark.classification.cohort import Cohort
from massmark.classification.features import FeatureSteps
from massmark.classification.forms import Predictor
from massmark.classification.tuning import Training, tune_and_fit
from massmark.io.design import codes
from massmark.numeric.components import left_vectors


def train_models(
    cohort: Cohort, train: Array, number: int
) -> tuple[FeatureSteps, dict[str, Predictor]]:
    """Learn everything from the `train` rows. `number` tells the splits' random draws apart."""
    settings, steps = cohort.settings, FeatureSteps.fit(cohort, train)
    complete = steps.apply(cohort.values[train], cohort.design.take(train))
    own = cohort.design.take(train)
    _, first, averaged = np.unique(cohort.averaged[train], return_index=True, return_inverse=True)
    data = Training(
        x=group_means(complete, averaged, len(first)),
        y=cohort.truth[train][first],
        subjects=codes(own.subject)[first],
        units=own.units[first],
        n_classes=cohort.n_classes,
        seed=int(np.random.default_rng([settings["seed"], 1, number]).integers(2**31)),
    )
    if cohort.is_continuous:
        return steps, {forward.NAME: forward.select_and_fit(data, settings)}
    axes = None
    if settings["transform"] == "pca":
        # The last components fit the training rows' noise, and vary far less in new ones.
        axes = left_vectors((data.x - data.x.mean(axis=0)).T, max(len(data.x) * 2 // 3, 1))[0]
        data.x = data.x @ axes
    fitted = {name: tune_and_fit(name, data, settings) for name in settings["classifiers"]}
    return steps, {name: replace(model, axes=axes) for name, model in fitted.items()}
