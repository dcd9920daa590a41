"""Samples that resemble no other, and replicates that resemble another subject."""

import numpy as np

from massmark.arrays import Array, group_means, nan_median, robust_sd, spread_evenly

_MOST_FEATURES = 2000
_MOST_COMPARED = 2000
_CHUNK = 1000


def profiles(logs: Array) -> Array:
    """Return (samples, features) log values without each sample's level, fit for distances.

    A missing value counts as low, so that a sample which lacks common features stands out.
    """
    seen = (~np.isnan(logs)).sum(axis=0)
    best = np.argsort(-seen, kind="stable")[:_MOST_FEATURES]
    logs = logs[:, best[seen[best] >= max(0.2 * seen.max(), 1)]]
    centred = logs - nan_median(logs, 0)
    centred -= np.nan_to_num(nan_median(centred, 1))[:, None]
    low = np.take_along_axis(np.sort(centred, axis=0), (~np.isnan(centred)).sum(0)[None] // 20, 0)
    return np.where(np.isnan(centred), low, centred)


def _distances(one: Array, other: Array) -> Array:
    """Return root mean square differences between the rows of two matrices."""
    squares = (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
    return np.sqrt(np.maximum(squares, 0) / max(one.shape[1], 1))


def _far_above(distances: Array, ratio: float) -> Array:
    """Mark what is both `ratio` times the median and four robust SDs above it, in logs."""
    logs = np.log(distances + 1e-9)
    return logs > np.median(logs) + max(4 * robust_sd(logs), np.log(ratio))


def isolation(values: Array, subjects: Array) -> tuple[Array, Array]:
    """Return each sample's distance to the third nearest of other subjects, and the outliers."""
    compared = spread_evenly(len(values), _MOST_COMPARED)
    if len(np.unique(subjects[compared])) < 5:
        return np.full(len(values), np.nan), np.zeros(len(values), bool)
    result = np.empty(len(values))
    for first in range(0, len(values), _CHUNK):
        rows = slice(first, first + _CHUNK)
        distances = _distances(values[rows], values[compared])
        distances[subjects[rows, None] == subjects[compared]] = np.inf
        result[rows] = np.partition(distances, 2, axis=1)[:, 2]
    return result, _far_above(result, 2.0)


def strays(values: Array, units: Array, batches: Array) -> dict[int, int]:
    """Map each sample that is far from its own replicates, and near another unit's, to that unit."""
    sizes = np.bincount(units)
    replicated = np.flatnonzero(sizes[units] > 1)
    if len(replicated) < 6:
        return {}
    values = _without_batches(values, units, batches)
    means = group_means(values, units, len(sizes))
    size = sizes[units[replicated]]
    # Scaled so that each distance estimates one sample's SD, however many rows a mean has.
    gaps = values[replicated] - means[units[replicated]]
    own = np.sqrt(np.mean(gaps**2, axis=1) * size / (size - 1))
    typical, found = np.median(own), {}
    for index in np.flatnonzero(own > 1.4 * typical):
        row = replicated[index]
        others = _distances(values[row : row + 1], means)[0] / np.sqrt(1 + 1 / sizes)
        others[units[row]] = np.inf
        if others.min() < min(0.65 * own[index], 1.3 * typical):
            found[int(row)] = int(others.argmin())
    return found


def _without_batches(values: Array, units: Array, batches: Array) -> Array:
    """Take out the batch differences that show between replicates."""
    for _ in range(3 if batches.max() else 0):
        within = values - group_means(values, units, int(units.max()) + 1)[units]
        values = values - group_means(within, batches, int(batches.max()) + 1)[batches]
    return values
