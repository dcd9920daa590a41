"""Combining omics blocks inside the nested cross-validation (Datta & Mertens 2017, ch. 11 and 14)."""

from typing import Any

import numpy as np
from scipy.special import expit, logit

from massmark import Settings
from massmark.arrays import Array, standardise
from massmark.classification.cohort import Cohort
from massmark.classification.features import FeatureSteps
from massmark.classification.metrics import pool, with_intervals
from massmark.classification.ridge import fit_dual, tuned_ridge
from massmark.classification.splits import draw_folds
from massmark.classification.validate import held_out
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.job import progress

COLUMNS = ("model", "kind", "metric", "estimate", "low", "high", "subjects")


def combine(
    blocks: dict[str, tuple[Array, Array]], y: Array, folds: list[Array]
) -> dict[tuple[str, str], Array]:
    """Return, by (model, kind), the new rows' probabilities. Each block is its (training, new) rows.

    What the stacking and the offsets learn from is each training row's out-of-fold prediction.
    """
    none = np.zeros(len(y))
    fits = [tuned_ridge(x, y, new, none, folds) for x, new in blocks.values()]
    inner, outer = (np.column_stack([fit[side] for fit in fits]) for side in (0, 1))
    odds = outer + [fit[2] for fit in fits]
    joined, joined_new = (np.hstack([pair[side] for pair in blocks.values()]) for side in (0, 1))
    _, together, intercept = tuned_ridge(joined, y, joined_new, none, folds)
    stack = fit_dual(inner @ inner.T + 100, y, none)
    offset, ahead, level = fits[0]
    for x, new in list(blocks.values())[1:]:
        own, more, level = tuned_ridge(x, y, new, offset, folds)
        offset, ahead = offset + own, ahead + more
    combined = {
        "concatenation": expit(together + intercept),
        "product": expit(
            odds.sum(axis=1) - (len(blocks) - 1) * logit(y.mean())
        ),  # the prior counts once
        "average": expit(odds).mean(axis=1),
        "stacking": expit((outer @ inner.T + 100) @ stack),
        "sequential": expit(ahead + level),
    }
    alone = {(name, "block"): expit(each) for name, each in zip(blocks, odds.T, strict=True)}
    return alone | {(name, "combination"): each for name, each in combined.items()}


def block_cohorts(
    blocks: dict[str, FeatureMatrix], usable: Array, design: Design, settings: Settings
) -> dict[str, Cohort]:
    """Keep the subjects that every block has. The config's matrix steps are the first block's alone."""
    present = np.all([~np.isnan(each.values).all(axis=1) for each in blocks.values()], axis=0)
    rows, plain = usable & (present | design.is_qc), settings | settings["defaults"]
    return {
        name: Cohort.of(each, rows, design, plain if place else settings)
        for place, (name, each) in enumerate(blocks.items())
    }


def compare_blocks(cohorts: dict[str, Cohort], splits: int) -> list[dict[str, Any]]:
    """The cohorts have the same rows. Every block's matrix steps are learned on the training subjects."""
    main = next(iter(cohorts.values()))
    if obstacle := main.obstacle or (main.n_classes != 2 and "they need two classes"):
        raise InputError(f"the subjects that are in every block cannot be classified: {obstacle}.")
    first = main.first_rows
    truth, subjects, seed = main.truth[first], main.subjects[first], main.settings["seed"]
    parts: dict[tuple[str, str], list[tuple[Array, Array]]] = {}
    for number in progress(range(splits), splits, "combining blocks"):
        (train, test), blocks = held_out(main, number, "splits"), {}
        for name, cohort in cohorts.items():
            steps = FeatureSteps.fit(cohort, train)
            (x, known), (new, units) = steps.specimens(cohort, train), steps.specimens(cohort, test)
            x, mean, sd = standardise(x)
            blocks[name] = x, (new - mean) / sd
        rng = np.random.default_rng([seed, 6, number])
        folds = draw_folds(subjects[known], truth[known], main.settings["inner_folds"], rng)
        for key, p in combine(blocks, truth[known] * 1.0, folds).items():
            parts.setdefault(key, []).append((units, np.column_stack([1 - p, p])))
    rows = []
    for key, own in parts.items():
        units, predicted = pool(own)
        for metric, values in with_intervals(
            predicted, truth[units], subjects[units], seed
        ).items():
            rows.append(
                dict(zip(COLUMNS, (*key, metric, *values, len(set(subjects[units]))), strict=True))
            )
    return rows
