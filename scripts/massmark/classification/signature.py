"""How stable a short list of features is, and whether random lists do as well (Goh & Wong 2017)."""

from typing import Any

import numpy as np

from massmark.arrays import Array, softmax, standardise
from massmark.classification.cohort import Cohort
from massmark.classification.discriminants import ShrinkageLda
from massmark.classification.features import FeatureSteps
from massmark.classification.metrics import pool, score
from massmark.classification.rankers import fisher
from massmark.classification.validate import held_out
from massmark.errors import places_of
from massmark.job import progress

Records = list[dict[str, Any]]

COLUMNS = {
    "summary": ("size", "resamples", "stability", "auc", "random_median_auc", "share_as_good"),
    "frequency": ("feature", "frequency"),
    "random": ("auc",),
}


def stability_index(chosen: Array) -> float:
    """Nogueira et al. 2018, for (resamples, features) selections: 1 if all agree, 0 if by chance."""
    chance = chosen.mean() * (1 - chosen.mean())
    return float(1 - chosen.var(axis=0, ddof=1).mean() / chance) if chance else np.nan


def assess_signature(cohort: Cohort) -> dict[str, Records]:
    """In each split, pick the best features by Fisher score, unless the config lists them.

    They and the random signatures are scored alike, by LDA on the held-out subjects.
    """
    chosen = cohort.settings["signature"]
    given = places_of(chosen["features"], cohort.features, "signature.features")
    size = len(given) or min(chosen["size"], np.sum(cohort.detected.any(axis=0)) // 2)
    if cohort.obstacle or cohort.is_continuous or not size:
        return {name: [] for name in COLUMNS}
    rng, n_features = np.random.default_rng([cohort.settings["seed"], 4]), len(cohort.features)
    # A random signature is the first features of a random order that a split can use.
    keys = rng.random((chosen["random"], n_features), np.float32)
    picked, parts = np.zeros((chosen["resamples"], n_features), bool), []
    usable = np.zeros(n_features, bool)
    for number in progress(range(len(picked)), len(picked), "resampling subjects"):
        train, test = held_out(cohort, number, "splits")
        steps = FeatureSteps.fit(cohort, train)
        (x, known), (new, units) = steps.specimens(cohort, train), steps.specimens(cohort, test)
        y = cohort.truth[cohort.first_rows[known]]
        x, mean, sd = standardise(x)
        best = np.argsort(-fisher(x, y, y, rng), kind="stable")[:size]
        best = np.flatnonzero(np.isin(steps.columns, given)) if given else best
        picked[number, steps.columns[best]] = usable[steps.columns] = True
        others = np.argpartition(keys[:, steps.columns], min(size, x.shape[1]) - 1)[:, :size]
        new = (new - mean) / sd
        found = [_predict(x[:, own], y, new[:, own], cohort.n_classes) for own in (best, *others)]
        parts.append((units, np.hstack(found)))
    units, predicted = pool(parts)
    truth = cohort.truth[cohort.first_rows[units]]
    ours, *random = (score(each, truth)["auc"] for each in np.hsplit(predicted, len(keys) + 1))
    stability = np.nan if given else stability_index(picked[:, usable])
    as_good = (1 + np.sum(np.array(random) >= ours)) / (1 + len(random))
    summary = (size, len(picked), stability, ours, np.median(random), as_good)
    frequency = picked.mean(axis=0)
    return {
        "summary": [dict(zip(COLUMNS["summary"], summary, strict=True))],
        "frequency": [
            {"feature": cohort.features[place], "frequency": frequency[place]}
            for place in np.argsort(-frequency, kind="stable")[: np.count_nonzero(frequency)]
        ],
        "random": [{"auc": each} for each in random],
    }


def _predict(x: Array, y: Array, new: Array, n_classes: int) -> Array:
    result = np.zeros((len(new), n_classes))
    if x.any():
        model = ShrinkageLda().fit_unchecked(x, y)
        result[:, model.classes_] = softmax(model.scores(new))
    return result
