"""The array type, and small numeric helpers that several stages share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MAD_TO_SD = 1.4826
FWHM_TO_SD = 1 / 2.3548200450309493


def robust_sd(values: Array) -> float:
    """Return the median absolute deviation, scaled to estimate a normal SD."""
    return MAD_TO_SD * float(np.median(np.abs(values - np.median(values))))


def bisquare(scaled: Array) -> Array:
    """Return Tukey's biweight: 1 at zero, falling to 0 at a magnitude of 1."""
    return np.clip(1 - scaled**2, 0, None) ** 2


def spread_evenly(total: int, most: int) -> Array:
    """Return up to `most` indices, evenly spaced over range(total)."""
    return np.unique(np.linspace(0, total - 1, min(total, most)).round().astype(np.intp))


def nearest(ascending: Array, values: Array) -> Array:
    """Return, for each value, the index of the closest element of `ascending`."""
    return np.searchsorted((ascending[1:] + ascending[:-1]) / 2, values)


def first_per_key(keys: Array, cost: Array) -> Array:
    """Return the index of the element of lowest cost for each distinct key, in key order."""
    order = np.lexsort((cost, keys))
    first = np.ones(len(order), bool)
    first[1:] = keys[order][1:] != keys[order][:-1]
    return order[first]


def group_medians(values: Array, groups: Array, n_groups: int) -> Array:
    """Return the median of `values` for each group in range(n_groups); NaN for an empty one."""
    ordered = np.append(values[np.lexsort((values, groups))], np.nan)
    sizes = np.bincount(groups, minlength=n_groups)
    starts = np.cumsum(sizes) - sizes
    middle = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    return np.where(sizes > 0, middle, np.nan)


def group_means(values: Array, groups: Array, n_groups: int) -> Array:
    """Average the rows of (rows, features) `values` by group, passing over NaN."""
    observed = ~np.isnan(values)
    cells, shape = (
        (groups[:, None] * values.shape[1] + np.arange(values.shape[1])).ravel(),
        (n_groups, values.shape[1]),
    )
    sums = np.bincount(cells, np.where(observed, values, 0).ravel(), shape[0] * shape[1])
    counts = np.bincount(cells, observed.ravel(), shape[0] * shape[1])
    return (sums / np.where(counts > 0, counts, np.nan)).reshape(shape)


def nan_median(values: Array, axis: int) -> Array:
    """Return the median of the observed values along `axis`; NaN where there are none."""
    if values.shape[axis] == 0:
        return np.full(np.delete(values.shape, axis), np.nan)
    ordered = np.sort(values, axis=axis)
    observed = (~np.isnan(values)).sum(axis=axis, keepdims=True)
    low = np.take_along_axis(ordered, np.maximum(observed - 1, 0) // 2, axis)
    high = np.take_along_axis(ordered, observed // 2, axis)
    return ((low + high) / 2).squeeze(axis)


def nan_mean(values: Array, axis: int) -> Array:
    """Return the mean of the observed values along `axis`; NaN where there are none."""
    counts = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(counts > 0, counts, np.nan)


def nan_sd(values: Array) -> Array:
    """Return the SD of each column's observed values; NaN where there are fewer than two."""
    counts = (~np.isnan(values)).sum(axis=0)
    squares = np.nansum((values - nan_mean(values, 0)) ** 2, axis=0)
    return np.sqrt(squares / np.where(counts > 1, counts - 1, np.nan))


def standardise(values: Array) -> tuple[Array, Array, Array]:
    """Return the columns at mean 0 and SD 1, with the means and SDs. A constant one becomes 0."""
    mean, sd = nan_mean(values, 0), nan_sd(values)
    varies = sd > 1e-12 * np.abs(mean)
    sd = np.where(varies, sd, 1.0)
    return (values - mean) / sd * varies, mean, sd


def benjamini_hochberg(p: Array) -> Array:
    """Return q-values (Benjamini & Hochberg 1995). A NaN is no test, and stays NaN."""
    q = np.full(len(p), np.nan)
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    q[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q


def softmax(scores: Array) -> Array:
    """Turn log odds along the last axis into probabilities."""
    odds = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), -700))
    return odds / odds.sum(axis=-1, keepdims=True)


def pairs_within(ascending: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Return (interval, element) for every element of `ascending` that lies in an interval."""
    first, last = np.searchsorted(ascending, low), np.searchsorted(ascending, high, "right")
    interval = np.repeat(np.arange(len(low)), last - first)
    return interval, np.arange(len(interval)) - np.searchsorted(interval, interval) + first[
        interval
    ]
