"""Unmixing overlapping envelopes, and the ¹⁸O labelling model."""

import numpy as np
from scipy.optimize import least_squares, nnls

from massmark.arrays import Array


def shifted(pattern: Array, shift: int, size: int) -> Array:
    return np.pad(pattern, (shift, size))[:size]


def unmix(heights: Array, patterns: Array) -> tuple[Array, Array]:
    """Return the non-negative amounts of (species, peaks) patterns, and the fitted heights."""
    amounts = nnls(patterns.T, heights)[0]
    return amounts, amounts @ patterns


def shift_probabilities(exchanged: float, water: Array) -> Array:
    """Return the chances of a gain of 0 to 4 Da, if each of the two oxygens was exchanged with this chance.

    water: its shares of ¹⁶O, ¹⁷O and ¹⁸O. After λτ exchanges on average, the chance is 1 - exp(-λτ / 2).
    """
    one = exchanged * water + (1 - exchanged) * np.array([1, 0, 0])
    return np.convolve(one, one)


def fit_labelling(
    heights: Array, pattern: Array | None, water: Array
) -> tuple[dict[str, float], Array]:
    """Return the ratio of labelled to unlabelled peptide with its SE, and the fitted heights.

    Without a `pattern`, its first peaks but four are estimated too (Valkenborg & Burzykowski).
    """
    size, scale = len(heights), heights.max()
    free = (size - 5) * (pattern is None)

    def fitted(point: Array) -> Array:
        own = np.append(1, point[3:]) if pattern is None else pattern / pattern[0]
        labelled = np.convolve(own, shift_probabilities(point[2], water))
        return point[0] * (shifted(own, 0, size) + point[1] * shifted(labelled, 0, size))

    bounds = (0, [np.inf, np.inf, 1, *[np.inf] * free])
    starts = (
        [max(heights[0] / scale, 0.01), 1, chance, *0.5 ** np.arange(1, free + 1)]
        for chance in (0.5, 0.95)
    )
    fits = (
        least_squares(
            lambda point: fitted(point) - heights / scale, each, bounds=bounds, xtol=1e-12
        )
        for each in starts
    )
    best = min(fits, key=lambda fit: fit.cost)
    variance = 2 * best.cost / (size - len(best.x)) * np.linalg.pinv(best.jac.T @ best.jac)[1, 1]
    found = {"ratio": best.x[1], "ratio_se": np.sqrt(variance), "exchanged": best.x[2]}
    return found | {
        "naive_ratio": heights[4] / heights[0] if heights[0] else np.nan
    }, scale * fitted(best.x)
