"""From labelled peaks to features: rejoining fragments, and dropping what noise explains."""

import math

import numpy as np

from massmark.arrays import Array

LEAST_FREQUENCY = 0.05

_JOIN_TOLERANCES = 1.25
_JOIN_OVERLAP = 0.15


def in_order(labels: Array, u: Array) -> tuple[Array, Array]:
    """Renumber labels from 0 by their mean position, and return those means too."""
    sizes = np.bincount(labels)
    used = np.flatnonzero(sizes)
    centres = np.bincount(labels, u)[used] / sizes[used]
    order = np.argsort(centres, kind="stable")
    number = np.empty(len(sizes), np.intp)
    number[used[order]] = np.arange(len(used))
    return number[labels], centres[order]


def join_fragments(rows: Array, u: Array, labels: Array) -> Array:
    """Join neighbours that lie close and that spectra seldom have both of: they are one peak.

    Peaks are ordered by row and position, so a spectrum's two peaks are next to each other.
    """
    same_row = rows[1:] == rows[:-1]
    while True:
        labels, centres = in_order(labels, u)
        sizes = np.bincount(labels)
        adjacent = same_row & (np.abs(np.diff(labels)) == 1)
        both = np.bincount(np.minimum(labels[1:], labels[:-1])[adjacent], minlength=len(sizes))
        smaller = np.minimum(sizes[1:], sizes[:-1])
        gaps = np.diff(centres)
        gaps[(gaps > _JOIN_TOLERANCES) | (both[:-1] > _JOIN_OVERLAP * smaller)] = np.inf
        around = np.pad(gaps, 1, constant_values=np.inf)
        joining = (gaps < around[:-2]) & (gaps <= around[2:])
        if not joining.any():
            return labels
        labels = np.concatenate([[0], np.cumsum(~joining)])[labels]


def least_count(counts: Array, n_spectra: int, tolerances: float) -> int:
    """Return in how many spectra a feature must be seen, for noise to be an unlikely cause.

    Rare features show how often noise gives a peak at any one place. The count is the least that
    noise reaches anywhere along the axis in under one study in five, and at least 5% of spectra.
    No label is used, so a peak that only one small group has is kept.
    """
    floor = max(min(2, n_spectra - 1), 1, math.ceil(LEAST_FREQUENCY * n_spectra))
    places = max(tolerances / 2, 1.0)
    rate = 1.5 * counts[counts <= max(floor, 0.1 * n_spectra)].sum() / places
    for count in range(floor, max(floor, n_spectra // 2)):
        if count > rate and places * _poisson_tail(count, rate) < 0.2:
            return count
    return max(floor, n_spectra // 2)


def _poisson_tail(count: int, rate: float) -> float:
    """Bound the chance of `count` or more by a geometric series; `count` is above `rate`."""
    if rate == 0:
        return 0.0
    first = math.exp(count * math.log(rate) - rate - math.lgamma(count + 1))
    return first / (1 - rate / (count + 1))
