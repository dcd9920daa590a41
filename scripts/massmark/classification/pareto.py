"""Ranking features by cross-validated Pareto fronts (Stanford 2015, section 5.6.4)."""

from itertools import combinations

import numpy as np

from massmark.arrays import Array
from massmark.classification.linear import Classes


def criteria(x: Array, y: Array) -> Array:
    """Return (3, features) to maximise: less the least variance within a class, the variance between
    the classes, and the largest distance between two."""
    data = Classes.of(x, y)
    squares = np.array(
        [np.sum(data.residuals[data.labels == k] ** 2, axis=0) for k in range(len(data.sizes))]
    )
    several = data.sizes > 1 if data.sizes.max() > 1 else data.sizes > 0
    within = squares[several] / np.maximum(data.sizes[several] - 1, 1)[:, None]
    return np.array(
        [-within.min(axis=0), data.sizes @ data.means**2 / len(x), np.ptp(data.means, axis=0)]
    )


def fronts(scores: Array, pairwise: bool) -> Array:
    """Return each feature's front, counted from 1, for (criteria, features) scores.

    With `pairwise`, a front holds every feature that is undominated in some pair of criteria.
    """
    at_least = scores[:, :, None] >= scores[:, None, :]
    dominates = []
    for chosen in combinations(range(len(scores)), 2 if pairwise else len(scores)):
        everywhere = np.logical_and.reduce(at_least[list(chosen)])
        dominates.append(everywhere & ~everywhere.T)
    above = np.array([each.sum(axis=0) for each in dominates])
    front, number = np.zeros(scores.shape[1], np.intp), 0
    while not front.all():
        number += 1
        free = (front == 0) & (above.min(axis=0) == 0)
        front[free] = number
        above -= [each[free].sum(axis=0) for each in dominates]
    return front


def strength(fronts_by_fold: Array) -> Array:
    """Equation 5.6: the mean over the (folds, features) of one over the front."""
    return np.mean(1 / fronts_by_fold, axis=0)
