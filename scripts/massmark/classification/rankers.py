"""Ranking features by how well they tell the classes apart. A higher score is better."""

from collections.abc import Callable
from functools import partial

import numpy as np

from massmark.arrays import Array, softmax
from massmark.classification import pareto
from massmark.classification.discriminants import shrunken_variances
from massmark.classification.linear import Classes
from massmark.classification.splits import draw_folds

Ranker = Callable[[Array, Array, Array, np.random.Generator], Array]
"""Takes (rows, features) values, the rows' classes and subjects, and a source of randomness."""

_FEWEST_TREES, _MOST_TREES = 100, 500
_PARETO_FEATURES, _BACKWARD_FEATURES = 1000, 60


def fisher(x: Array, y: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """The squares between the classes over those within (Stanford 2015, equation 5.5)."""
    data = Classes.of(x, y)
    return data.sizes @ data.means**2 / (np.sum(data.residuals**2, axis=0) + 1e-12)


def shrinkage_t(x: Array, y: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """The squared t-score on variances shrunk to their median (Opgen-Rhein & Strimmer 2007)."""
    data = Classes.of(x, y)
    return data.sizes @ data.means**2 / shrunken_variances(data.residuals)


def forest(x: Array, y: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """How much each tree's out-of-bag accuracy falls when a feature is permuted (Breiman 2001).

    Subjects are bootstrapped, so that no replicate of an out-of-bag row is in the bag.
    """
    from sklearn.tree import DecisionTreeClassifier

    x, importance = np.ascontiguousarray(x, np.float32), np.zeros(x.shape[1])
    subjects = np.unique(subjects, return_inverse=True)[1]
    size = subjects.max() + 1
    trees = int(np.clip(x.shape[1] // 2, _FEWEST_TREES, _MOST_TREES))
    for _ in range(trees):
        weights = np.bincount(rng.integers(size, size=size), minlength=size)[subjects]
        tree = DecisionTreeClassifier(max_features="sqrt", random_state=int(rng.integers(2**31)))
        tree.fit(x, y, sample_weight=weights.astype(float), check_input=False)
        out, truth = x[weights == 0], y[weights == 0]
        if len(out) > 1:
            correct = np.mean(tree.predict(out, check_input=False) == truth)
            for feature in np.unique(tree.tree_.feature[tree.tree_.feature >= 0]):
                own = out[:, feature].copy()
                out[:, feature] = rng.permutation(own)
                importance[feature] += correct - np.mean(
                    tree.predict(out, check_input=False) == truth
                )
                out[:, feature] = own
    return importance / trees


def pareto_fronts(
    x: Array, y: Array, subjects: Array, rng: np.random.Generator, pairwise: bool
) -> Array:
    """Fronts are found with each of five folds left out, twice over."""
    folds = [fold for _ in range(2) for fold in draw_folds(subjects, y, 5, rng)]
    return pareto.strength(
        np.array([pareto.fronts(pareto.criteria(x[~f], y[~f]), pairwise) for f in folds])
    )


def backward(x: Array, y: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """Drop, one by one, the feature without which naive Bayes has the best cross-validated AUC
    (Datta & Mertens 2017, ch. 11). The Brier score settles ties. The last to go is the best."""
    labels = np.unique(y, return_inverse=True)[1]
    truth = np.eye(labels.max() + 1)[labels]
    evidence = np.zeros((x.shape[1], *truth.shape))
    for fold in draw_folds(subjects, labels, 5, rng):
        if len(np.unique(labels[~fold])) == truth.shape[1]:
            data = Classes.of(x[~fold], labels[~fold])
            distances = (x[fold] - x[~fold].mean(axis=0))[:, None, :] - data.means
            evidence[:, fold] = np.moveaxis(
                -(distances**2) / shrunken_variances(data.residuals) / 2, 2, 0
            )
    left, scores = list(range(x.shape[1])), np.full(x.shape[1], float(x.shape[1]))
    sizes = truth.sum(axis=0)
    for step in range(x.shape[1] - 1):
        without = softmax(evidence[left].sum(axis=0) - evidence[left])
        rank_sums = np.sum(without.argsort(axis=1).argsort(axis=1) * truth, axis=1)
        auc = np.mean(rank_sums / np.maximum(sizes * (len(x) - sizes), 1), axis=1)
        brier = np.mean((without - truth) ** 2, axis=(1, 2))
        scores[left.pop(int(np.argmax(auc - 1e-6 * brier)))] = step
    return scores


RANKERS: dict[str, tuple[Ranker, int | None]] = {
    "fisher": (fisher, None),
    "shrinkage_t": (shrinkage_t, None),
    "forest": (forest, None),
    "pareto": (partial(pareto_fronts, pairwise=False), _PARETO_FEATURES),
    "pareto_pairwise": (partial(pareto_fronts, pairwise=True), _PARETO_FEATURES),
    "backward": (backward, _BACKWARD_FEATURES),
}
"""Each ranker, and how many of the best features by Fisher score it looks at, if its cost is quadratic."""


def rank(name: str, x: Array, y: Array, subjects: Array, rng: np.random.Generator) -> Array:
    """Return the features, best first. The Fisher score settles ties."""
    if name == "none":
        return np.arange(x.shape[1])
    order = np.argsort(-fisher(x, y, subjects, rng), kind="stable")
    if name != "fisher":
        ranker, most = RANKERS[name]
        best = order[:most]
        order[:most] = best[np.argsort(-ranker(x[:, best], y, subjects, rng), kind="stable")]
    return order
