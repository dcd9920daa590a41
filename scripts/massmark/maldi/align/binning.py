"""Binning warped peaks by their density."""

import numpy as np

from massmark.arrays import Array
from massmark.maldi.align.scale import density_basins


def bin_peaks(u: Array) -> Array:
    """Label peaks, at positions `u` in tolerances, by the mode within one tolerance of them.

    Peaks further from their mode are binned again among themselves.
    """
    labels = np.empty(len(u), np.intp)
    left, first = np.arange(len(u)), 0
    while len(left):
        basins, modes = density_basins(u[left], 1 / 3)
        close = np.abs(u[left] - modes[basins]) <= 1
        labels[left[close]] = first + basins[close]
        left, first = left[~close], first + len(modes)
    return labels
