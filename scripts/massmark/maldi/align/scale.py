"""Distances between peaks, counted in tolerances that may change along the axis.

Positions in this package are natural logs of m/z, so that 1e-6 is one ppm.
"""

from dataclasses import dataclass

import numpy as np

from massmark.arrays import Array

_BINS_PER_BANDWIDTH = 4


@dataclass(frozen=True)
class Scale:
    """A positive `width` at each of the ascending `knots`, which span all positions."""

    knots: Array
    width: Array

    def at(self, x: Array) -> Array:
        return np.interp(x, self.knots, self.width)

    def at_least(self, width: float, times: float = 1.0) -> "Scale":
        """Return `times` this scale, raised to `width` where it is narrower."""
        return Scale(self.knots, np.maximum(times * self.width, width))

    def count(self, x: Array) -> Array:
        """Return how many widths each position lies from the first knot."""
        between = np.diff(self.knots) / ((self.width[1:] + self.width[:-1]) / 2)
        return np.interp(x, self.knots, np.concatenate([[0], np.cumsum(between)]))


def density_basins(u: Array, bandwidth: float) -> tuple[Array, Array]:
    """Split positions at the minima of their Gaussian density. Return labels, and each mode."""
    step, reach = bandwidth / _BINS_PER_BANDWIDTH, 4 * _BINS_PER_BANDWIDTH
    bins = ((u - u.min()) / step).astype(np.intp) + reach + 1
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _BINS_PER_BANDWIDTH) ** 2)
    density = np.convolve(np.bincount(bins, minlength=bins.max() + reach + 2), kernel, "same")
    slope = np.sign(np.diff(density))
    moving = np.flatnonzero(slope)
    turns = np.diff(slope[moving])
    modes, minima = moving[1:][turns < 0], moving[1:][turns > 0]
    return np.searchsorted(minima, bins, "right"), u.min() + (modes - reach - 0.5) * step
