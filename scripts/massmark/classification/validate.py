"""One outer split: train on some subjects, and predict the others."""

from dataclasses import replace
from typing import Any

import numpy as np

from massmark.arrays import Array, group_means
from massmark.classification.cohort import Cohort
from massmark.classification.forms import Predictor
from massmark.classification.metrics import pool, score
from massmark.classification.splits import draw_split
from massmark.classification.train import train_models
from massmark.io.design import codes

Split = dict[str, Any]
"""units: the specimens held out. models: by classifier, their predictions and what was chosen."""

PERMUTED_SPLITS = 10

_REPLICATE_COUNTS = (1, 2, 3, 4, 6, 9, 12, 18, 27, 54)


def held_out(cohort: Cohort, number: int, protocol: str) -> tuple[Array, Array]:
    """Return the training and the test rows. No subject is in both."""
    scored, subjects, test = cohort.scored, cohort.subjects, np.zeros(len(cohort.values), bool)
    if protocol == "splits":
        classes = np.zeros(len(test), np.intp) if cohort.is_continuous else cohort.truth
        test[scored] = draw_split(
            subjects[scored], classes[scored], cohort.settings["seed"], number
        )
    else:
        labels = cohort.design.subject if protocol == "leave_one_out" else cohort.design.batch
        test[scored] = codes(np.array(labels)[scored].tolist()) == number
    return scored & ~np.isin(subjects, subjects[test]), test


def run_split(cohort: Cohort, number: int, protocol: str) -> Split | None:
    """Return None for a split that has nothing to test, or under three subjects to train on."""
    train, test = held_out(cohort, number, protocol)
    if not test.any() or len(np.unique(cohort.subjects[train])) < 3:
        return None
    steps, models = train_models(cohort, train, number)
    complete = steps.apply(cohort.values[test], cohort.design.take(test))
    units, averaged = cohort.design.units[test], cohort.averaged[test]
    split: Split = {"units": np.unique(units), "models": {}}
    for name, model in models.items():
        split["models"][name] = {
            "predicted": model.predict_specimens(complete, averaged, units),
            "features": steps.columns[model.used],
            "parameters": model.parameters,
        }
        if cohort.is_continuous:
            split["models"][name]["coefficients"] = model.form["weights"][0]
        else:
            rng = np.random.default_rng([cohort.settings["seed"], 3, number])
            errors = _errors_by_replicates(
                model, complete, averaged, units, cohort.truth[test], rng
            )
            split["models"][name]["errors"] = errors
    if cohort.design.roles["batch"] and not cohort.is_continuous:
        split["batch"] = _from_batch(cohort, train, test)
    return split


def _errors_by_replicates(
    model: Predictor,
    complete: Array,
    averaged: Array,
    units: Array,
    truth: Array,
    rng: np.random.Generator,
) -> list[list[int]]:
    """Return [replicates, specimens, errors] when each specimen is known from only so many rows."""
    order = np.lexsort((rng.random(len(units)), units))
    place = np.empty(len(units), np.intp)
    place[order] = np.arange(len(units)) - np.searchsorted(units[order], units[order])
    sizes, found = np.bincount(units)[units], []
    typical = int(np.median(sizes[place == 0]))
    for count in sorted({min(each, typical) for each in _REPLICATE_COUNTS}):
        rows = (place < count) & (sizes >= typical)
        called = model.predict_specimens(complete[rows], averaged[rows], units[rows]).argmax(axis=1)
        first = np.unique(units[rows], return_index=True)[1]
        found.append([count, len(first), int(np.sum(called != truth[rows][first]))])
    return found


def _from_batch(cohort: Cohort, train: Array, test: Array) -> Array:
    """Predict the class from nothing but the classes' shares in each batch."""
    batches, member = codes(cohort.design.batch), np.eye(cohort.n_classes)[cohort.truth[train]]
    counts = np.eye(batches.max() + 1)[batches[train]].T @ member + member.mean(axis=0)
    present, units = np.unique(cohort.design.units[test], return_inverse=True)
    return group_means(
        (counts / counts.sum(axis=1, keepdims=True))[batches[test]], units, len(present)
    )


def permutation_scores(cohort: Cohort, number: int) -> dict[str, float]:
    """Return each classifier's AUC, or Q², over a few splits. Number 0 keeps the true labels."""
    cohort = replace(cohort, settings=cohort.settings | {"protocol": "splits"})
    shuffled = cohort.permuted(number) if number else cohort
    count = min(PERMUTED_SPLITS, cohort.settings["splits"])
    splits = [split for each in range(count) if (split := run_split(shuffled, each, "splits"))]
    truth = shuffled.truth[np.unique(shuffled.design.units, return_index=True)[1]]
    scores = {}
    for name in splits[0]["models"]:
        units, predicted = pool(
            [(split["units"], split["models"][name]["predicted"]) for split in splits]
        )
        scores[name] = score(predicted, truth[units])["q2" if cohort.is_continuous else "auc"]
    return scores
