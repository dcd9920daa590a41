"""Whole spectra, aligned, in bins of half a peak's width."""

from collections.abc import Sequence

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.shards import read_rows
from massmark.maldi.align.warp import Warps
from massmark.maldi.survey import Survey


def bin_spectra(
    shards: Sequence[str], rows: Array, survey: Survey, warps: Warps
) -> tuple[Array, Array]:
    """Return the bins' m/z, and the (rows, bins) logs of the mean intensity plus a typical one."""
    if survey.centroided:
        raise InputError(
            "bayes.method spectra needs profiles, and these are centroids. Use features."
        )
    axis, points = survey.constant_width_axis, np.arange(len(survey.mz))
    edges = np.interp(np.arange(axis[0], axis[-1], 0.5), axis, survey.mz)
    binned = np.empty((len(rows), len(edges) - 1))
    for place, spectrum in enumerate(read_rows(shards, rows)):
        own = np.interp(warps.own_mz(rows[[place]], edges)[0], survey.mz, points)
        sums = np.interp(own, points, np.cumsum(spectrum, dtype=float) - spectrum / 2)
        binned[place] = np.maximum(np.diff(sums), 0) / np.maximum(np.diff(own), 1e-9)
    return (edges[1:] + edges[:-1]) / 2, np.log2(binned + np.median(binned[binned > 0]))
