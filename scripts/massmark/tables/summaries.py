"""One value for a protein in each sample, from those of its peptides or fragments.

Every method takes log2 (proteins, peptides, samples), for proteins with equally many peptides. It
returns (proteins, samples), and the peptides' (proteins, peptides) offsets, NaN for one that is unused.
"""

import numpy as np

from massmark import Settings
from massmark.arrays import MAD_TO_SD, Array, nan_mean, nan_median

HUBER = 1.345

_ROUNDS = 30


def median_polish(y: Array, settings: Settings) -> tuple[Array, Array]:
    """Tukey 1977: medians of the peptides and of the samples are taken out in turn."""
    level, offsets = np.zeros((len(y), y.shape[2])), np.zeros(y.shape[:2])
    moving = np.arange(len(y))
    for _ in range(_ROUNDS):
        own = nan_median(y[moving] - level[moving, None, :], 2)
        offsets[moving] = own - nan_median(own, 1)[:, None]
        before, level[moving] = level[moving], nan_median(y[moving] - offsets[moving, :, None], 1)
        moving = moving[np.max(np.nan_to_num(np.abs(level[moving] - before)), axis=1) > 1e-4]
        if not len(moving):
            break
    return level, offsets


def robust_ridge(y: Array, settings: Settings) -> tuple[Array, Array]:
    """Goeminne et al. 2016: sample and peptide effects by least squares with Huber's weights.

    The peptides' penalty is the error variance over their own. The samples have none, as that would
    shrink fold changes; the tests moderate instead.
    """
    level, offsets = median_polish(y, settings)
    seen, filled, size = ~np.isnan(y), np.nan_to_num(y), y.shape[1]
    df = np.maximum(seen.sum(axis=(1, 2)) - seen.any(1).sum(1) - seen.any(2).sum(1) + 1, 1)
    spread = np.maximum(nan_mean(offsets**2, 1), 0.25)
    weights, scale = seen * 1.0, np.zeros(len(y))
    for _ in range(_ROUNDS):
        totals = np.maximum(weights.sum(axis=1), 1e-300)
        means = (weights * filled).sum(axis=1) / totals
        normal = -(weights / totals[:, None, :]) @ weights.transpose(0, 2, 1)
        normal += (
            np.eye(size) * (weights.sum(axis=2) + (scale**2 / spread + 1e-6)[:, None])[:, None]
        )
        moments = np.sum(weights * (filled - means[:, None, :]), axis=2)
        offsets = np.linalg.solve(normal, moments[..., None])[..., 0]
        level = np.sum(weights * (filled - offsets[..., None]), axis=1) / totals
        sizes = np.abs(y - offsets[..., None] - level[:, None, :])
        # A sample's only peptide is fitted exactly, and says nothing of the error.
        telling = np.where(seen.sum(axis=1, keepdims=True) > 1, sizes, np.nan).reshape(len(y), -1)
        counted = np.sum(~np.isnan(telling), axis=1)
        scale = MAD_TO_SD * np.nan_to_num(nan_median(telling, 1)) * np.sqrt(counted / df)
        limit = HUBER * np.maximum(scale, 0.01)[:, None, None]
        weights = np.nan_to_num(limit / np.maximum(sizes, limit))
    return np.where(seen.any(axis=1), level, np.nan), np.where(seen.any(axis=2), offsets, np.nan)


def maxlfq(y: Array, settings: Settings) -> tuple[Array, Array]:
    """Cox et al. 2014: the profile that best fits the median peptide ratios of all pairs of samples.

    Each set of samples that shared peptides connect keeps its summed intensity.
    """
    from scipy.sparse.csgraph import connected_components

    level = np.empty((len(y), y.shape[2]))
    for row, own in zip(level, y, strict=True):
        across = np.ascontiguousarray(own.T)
        step = max(1, 2_000_000 // own.size)
        ratios = np.vstack(
            [nan_median(across[i : i + step, None] - across, 2) for i in range(0, len(row), step)]
        )
        linked = ~np.isnan(ratios)
        part = np.zeros(len(row), int) if linked.all() else connected_components(linked)[1]
        normal = np.diag(linked.sum(axis=1)) - linked + (part[:, None] == part)
        row[:] = np.linalg.solve(normal, np.nansum(ratios, axis=1))
        totals = np.bincount(part, np.nansum(np.exp2(own), axis=0))
        row += np.log2(np.where(totals > 0, totals, np.nan) / np.bincount(part, np.exp2(row)))[part]
    return level, nan_median(y - level[:, None, :], 2)


def total(y: Array, settings: Settings) -> tuple[Array, Array]:
    sums = np.nansum(np.exp2(y), axis=1)
    return np.log2(np.where(sums > 0, sums, np.nan)), np.zeros(y.shape[:2])


def top_n(y: Array, settings: Settings) -> tuple[Array, Array]:
    """Silva et al. 2006: the mean of the peptides that are most intense over the whole study."""
    place = np.argsort(-np.nansum(np.exp2(y), axis=2), axis=1, kind="stable").argsort(axis=1)
    offsets = np.where(place < settings["peptides"], 0, np.nan)
    return np.log2(nan_mean(np.exp2(y - offsets[..., None]), 1)), offsets


METHODS = {
    "median_polish": median_polish,
    "robust_ridge": robust_ridge,
    "maxlfq": maxlfq,
    "top_n": top_n,
    "sum": total,
}
