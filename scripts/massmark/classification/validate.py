"""Cross-validation in which held-out subjects teach the model nothing."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.classification.lda import ShrinkageLda
from massmark.classification.metrics import interval, score
from massmark.classification.splits import TEST_SHARE, draw_split
from massmark.io.design import Design, codes
from massmark.job import progress
from massmark.matrix import impute
from massmark.matrix.prepare import Preparation

CLASSIFIERS = {"lda": ShrinkageLda}
COLUMNS = ("classifier", "metric", "estimate", "low", "high", "split_mean")


def unit_means(
    values: Array, detected: Array, design: Design, train: Array, settings: Settings
) -> Array:
    """Learn the `matrix` steps from the training rows and the pooled QC, and average replicates."""
    known = train | design.is_qc
    preparation = Preparation.fit(values[known], design.take(known), settings["matrix"])
    prepared = preparation.apply(values, design)
    shares = group_means(detected[train] * 1.0, design.level_codes[train], len(design.levels))
    best = np.fmax.reduce(shares, axis=0)[preparation.dropped == ""]
    common = best >= min(settings["min_detected_share"], best.max())
    prepared = prepared[:, common & ~np.isnan(prepared[train]).all(axis=0)]
    chosen = settings["matrix"]["impute"] | {"seed": settings["seed"]}
    method = impute.METHODS[chosen["method"]]
    complete = method.apply(prepared, method.fit(prepared[train], chosen), chosen)
    units = design.units
    return group_means(complete, units, int(units.max()) + 1)


def cross_validate(
    values: Array, detected: Array, design: Design, settings: Settings
) -> list[dict[str, Any]]:
    """Return the rows of performance.tsv. `design.levels` are the classes."""
    first_rows = np.unique(design.units, return_index=True)[1]
    study = np.flatnonzero(design.level_codes[first_rows] >= 0)
    classes = design.level_codes[first_rows[study]]
    subjects = codes(design.subject[row] for row in first_rows[study])
    names = settings["classifiers"]
    votes = {name: np.zeros((len(study), len(design.levels))) for name in names}
    scores: dict[str, list[dict[str, float]]] = {name: [] for name in names}
    for number in progress(range(settings["splits"]), settings["splits"], "cross-validation"):
        test = draw_split(subjects, classes, settings["seed"], number)
        train = np.isin(design.units, study[~test])
        x = unit_means(values, detected, design, train, settings)[study]
        for name in names:
            predicted = CLASSIFIERS[name]().fit(x[~test], classes[~test]).predict_proba(x[test])
            votes[name][test] += predicted
            scores[name].append(score(predicted, classes[test]))
    rows = []
    for name in names:
        held = votes[name].any(axis=1)
        pooled = votes[name][held] / votes[name][held].sum(axis=1, keepdims=True)
        for metric, estimate in score(pooled, classes[held]).items():
            single = np.array([each[metric] for each in scores[name]])
            bounds = interval(estimate, single, TEST_SHARE, subjects.max() + 1)
            rows.append(
                dict(zip(COLUMNS, (name, metric, estimate, *bounds, single.mean()), strict=True))
            )
    return rows
