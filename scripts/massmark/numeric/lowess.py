"""Robust local linear regression (Cleveland 1979)."""

import numpy as np

from massmark.arrays import Array, bisquare, spread_evenly


def lowess(
    x: Array, y: Array, span: float, robust_rounds: int = 2, most_knots: int = 40
) -> tuple[Array, Array]:
    """Return ascending knots and the fit there, ready for np.interp.

    Each local line takes the nearest `span` of the points. The knots are values of x: all of
    them, if there are no more than `most_knots`.
    """
    knots = np.unique(np.sort(x)[spread_evenly(len(x), most_knots)])
    offsets = x - knots[:, None]
    distances = np.abs(offsets)
    neighbours = min(len(x), max(2, int(span * len(x) + 1e-7)))
    reach = np.partition(distances, neighbours - 1, axis=1)[:, neighbours - 1 : neighbours]
    scaled = np.minimum(distances / np.maximum(reach, 1e-12), 1)
    kernel = 1 - scaled * scaled * scaled
    kernel *= kernel * kernel
    first = kernel * offsets
    second = first * offsets
    weights = np.ones(len(x))
    fit = np.zeros(len(knots))
    for _ in range(robust_rounds + 1):
        s0, s1, s2 = kernel @ weights, first @ weights, second @ weights
        t0, t1 = kernel @ (weights * y), first @ (weights * y)
        spread = s0 * s2 - s1 * s1
        np.divide(t0, s0, out=fit, where=s0 > 0)  # a local mean, where no line is determined
        np.divide(s2 * t0 - s1 * t1, spread, out=fit, where=spread > 1e-10 * s0 * s2)
        residuals = y - np.interp(x, knots, fit)
        scale = 6 * np.median(np.abs(residuals))
        if scale <= 1e-12 * np.abs(y).max():
            break
        weights = bisquare(residuals / scale)
    return knots, fit
