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
COLUMNS = ("classifier", "metric", "estimate", "low", "high")


def unit_means(values: Array, design: Design, train: Array, settings: Settings) -> Array:
    """Learn the `matrix` steps from the training rows and the pooled QC, and average replicates."""
    known = train | design.is_qc
    preparation = Preparation.fit(values[known], design.take(known), settings["matrix"])
    prepared = preparation.apply(values, design)
    prepared = prepared[:, ~np.isnan(prepared[train]).all(axis=0)]
    chosen = settings["matrix"]["impute"] | {"seed": settings["seed"]}
    method = impute.METHODS[chosen["method"]]
    complete = method.apply(prepared, method.fit(prepared[train], chosen), chosen)
    units = design.units
    return group_means(complete, units, int(units.max()) + 1)


def cross_validate(values: Array, design: Design, settings: Settings) -> list[dict[str, Any]]:
    """Return the rows of performance.tsv. `design.levels` are the classes."""
    first_rows = np.unique(design.units, return_index=True)[1]
    study = np.flatnonzero(design.level_codes[first_rows] >= 0)
    classes = design.level_codes[first_rows[study]]
    subjects = codes(design.subject[row] for row in first_rows[study])
    scores: dict[tuple[str, str], list[float]] = {}
    for number in progress(range(settings["splits"]), settings["splits"], "cross-validation"):
        test = draw_split(subjects, classes, settings["seed"], number)
        x = unit_means(values, design, np.isin(design.units, study[~test]), settings)[study]
        for name in settings["classifiers"]:
            predicted = CLASSIFIERS[name]().fit(x[~test], classes[~test]).predict_proba(x[test])
            for metric, value in score(predicted, classes[test]).items():
                scores.setdefault((name, metric), []).append(value)
    return [
        dict(
            zip(
                COLUMNS,
                (*key, *interval(np.array(each), TEST_SHARE, subjects.max() + 1)),
                strict=True,
            )
        )
        for key, each in scores.items()
    ]
