"""mapDIA's filters on the fragments of one protein (section 3.1)."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_medians, nan_mean, nan_median, nan_sd

_LEAST_SHARED = 3


def select_fragments(y: Array, peptides: Array, settings: Settings) -> Array:
    """Return centred log2 (samples, fragments) with NaN for all that is dropped.

    peptides: each fragment's code. A fragment that cannot be compared with any other stays.
    """
    deviations = y - nan_median(y, 1)[:, None]
    sd = nan_sd(deviations.T)[:, None]
    y = np.where(np.abs(deviations) > settings["outlier_sd"] * sd, np.nan, y)
    agreement = np.nan_to_num(nan_median(correlations(y), 0), nan=1.0)
    agreement[np.isnan(y).all(axis=0)] = -np.inf
    kept = agreement > settings["min_correlation"]
    kept &= _place(agreement, peptides) < settings["max_fragments"]
    kept &= np.bincount(peptides, kept)[peptides] >= settings["min_fragments"]
    typical = group_medians(agreement[kept], peptides[kept], peptides.max() + 1)
    kept &= _place(typical, np.zeros(len(typical), int))[peptides] < settings["max_peptides"]
    return np.where(kept, y, np.nan)


def correlations(y: Array) -> Array:
    """Return Pearson's r of each pair of different columns, over the rows that have both."""
    seen, x = ~np.isnan(y) * 1.0, np.nan_to_num(y - nan_mean(y, 0))
    n, sums = seen.T @ seen, x.T @ seen
    means = sums / np.maximum(n, 1)
    squares = (x**2).T @ seen - sums * means
    usable = (
        (n >= _LEAST_SHARED) & (squares > 1e-12) & (squares.T > 1e-12) & ~np.eye(len(n), dtype=bool)
    )
    return (x.T @ x - sums * means.T) / np.sqrt(np.where(usable, squares * squares.T, np.nan))


def _place(scores: Array, groups: Array) -> Array:
    """Return each element's place within its group, from 0 for the highest score."""
    order, place = np.lexsort((-scores, groups)), np.empty(len(groups), int)
    place[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return place
