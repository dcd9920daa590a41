"""Choosing the number of features and a classifier's parameters, by inner cross-validation."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means, standardise
from massmark.classification.export import export
from massmark.classification.families import FAMILIES, Parameters
from massmark.classification.forms import Predictor
from massmark.classification.linear import LinearClassifier
from massmark.classification.nested import nested_lda
from massmark.classification.rankers import rank
from massmark.classification.splits import draw_folds

_COUNTS = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500)
_MOST_QDA_FEATURES = 50


@dataclass
class Training:
    """Rows to learn from, with their classes (codes below `n_classes`), subjects and specimens.

    All classifiers of a split share its folds and its rankings.
    """

    x: Array
    y: Array
    subjects: Array
    units: Array
    n_classes: int
    seed: int
    _orders: dict[tuple[str, int], Array] = field(default_factory=dict)

    def folds(self, settings: Settings) -> list[Array]:
        count = len(self.x) if settings["protocol"] == "leave_one_out" else settings["inner_folds"]
        classes = self.y if self.n_classes > 1 else np.zeros(len(self.y), np.intp)
        return draw_folds(self.subjects, classes, count, np.random.default_rng([self.seed, 0]))

    def order(self, ranker: str, fold: int, rows: Array) -> Array:
        if (ranker, fold) not in self._orders:
            rng = np.random.default_rng([self.seed, 1 + fold])
            self._orders[ranker, fold] = rank(
                ranker, self.x[rows], self.y[rows], self.subjects[rows], rng
            )
        return self._orders[ranker, fold]


def fit_classifier(
    name: str, data: Training, rows: Array, columns: Array, parameters: Parameters
) -> Predictor:
    """Fit one classifier to the standardised `columns` of some rows."""
    scaled, mean, sd = standardise(data.x[np.ix_(rows, columns)])
    y = data.y[rows]
    classes, sizes = np.unique(y, return_counts=True)
    estimator = FAMILIES[name].make(data.seed, **parameters)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # constant features, and solvers that stop early
            fitted = (
                estimator.fit_unchecked
                if isinstance(estimator, LinearClassifier)
                else estimator.fit
            )(scaled, y)
            form = export(fitted)
        usable = len(classes) > 1 and all(
            np.isfinite(v).all() for v in form.values() if isinstance(v, np.ndarray)
        )
    except (ValueError, IndexError, np.linalg.LinAlgError):
        usable = False
    if not usable:  # as with one subject in a class for QDA; the class sizes are all that is known
        form = {
            "form": "linear",
            "weights": np.zeros((len(classes), len(columns))),
            "offsets": np.log(sizes),
        }
        parameters = parameters | {"failed": True}
    return Predictor(columns, mean, sd, classes, data.n_classes, form, parameters)


def feature_counts(name: str, data: Training, smallest: int, settings: Settings) -> list[int]:
    """Return the sizes to try. `smallest` is the number of rows in the smallest training set."""
    limits: dict[str, int] = {
        "plain_lda": max(smallest - data.n_classes, 1),
        "qda": _MOST_QDA_FEATURES,
    }
    size: int = data.x.shape[1]
    most = min(size, limits.get(name, size))
    wanted = (
        (*_COUNTS, most) if settings["feature_counts"] == "auto" else settings["feature_counts"]
    )
    return sorted({min(count, most) for count in wanted})


def _fold_probabilities(
    name: str, data: Training, test: Array, order: Array, counts: list[int]
) -> Array:
    """Return (counts × grid, test rows, classes)."""
    train = np.flatnonzero(~test)
    if name == "plain_lda" and len(np.unique(data.y[train])) == data.n_classes:
        ranked = data.x[:, order[: counts[-1]]]
        if (shared := nested_lda(ranked[train], data.y[train], ranked[test], counts)) is not None:
            return shared
    return np.array(
        [
            fit_classifier(name, data, train, order[:count], parameters).predict(data.x[test])
            for count in counts
            for parameters in FAMILIES[name].grid
        ]
    )


def _loss(probabilities: Array, y: Array, units: Array, by: str) -> Array:
    """Return each candidate's mean loss over the specimens of a fold."""
    _, first, units = np.unique(units, return_index=True, return_inverse=True)
    if len(first) < len(y):
        probabilities, y = (
            np.array([group_means(each, units, len(first)) for each in probabilities]),
            y[first],
        )
    if by == "accuracy":
        return np.mean(probabilities.argmax(axis=2) != y, axis=1)
    return np.mean(np.sum((probabilities - np.eye(probabilities.shape[2])[y]) ** 2, axis=2), axis=1)


def tune_and_fit(name: str, data: Training, settings: Settings) -> Predictor:
    """Rank, tune and fit by the `classification` settings. Ties go to the smaller model."""
    family, folds = FAMILIES[name], data.folds(settings)
    ranker = family.ranker if settings["ranker"] == "auto" or family.selects else settings["ranker"]
    counts = feature_counts(name, data, min(int((~fold).sum()) for fold in folds), settings)
    counts = [data.x.shape[1]] if ranker == "none" else counts
    candidates = [(count, parameters) for count in counts for parameters in family.grid]
    losses = np.zeros(len(candidates))
    for number, test in enumerate(folds if len(candidates) > 1 and len(folds) > 1 else []):
        probabilities = _fold_probabilities(
            name, data, test, data.order(ranker, number, ~test), counts
        )
        losses += _loss(probabilities, data.y[test], data.units[test], settings["tune_by"])
    count, parameters = candidates[int(np.argmax(losses <= losses.min() + 1e-9))]
    everyone = np.arange(len(data.y))
    return fit_classifier(
        name, data, everyone, data.order(ranker, len(folds), everyone)[:count], parameters
    )
