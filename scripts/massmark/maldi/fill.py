"""Re-measuring the peaks that were not detected, at their place in each spectrum."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.io.features import FeatureMatrix
from massmark.io.shards import read_blocks, shard_shape
from massmark.maldi.align.warp import Warps
from massmark.maldi.peaks import PeakFinder
from massmark.maldi.survey import Survey


def remeasure_shard(
    shard: str, first_row: int, mz: Array, warps: Warps, survey: Survey, settings: Settings
) -> Array:
    """Return (spectra, features) by the `maldi.peaks` settings; all NaN for centroids."""
    values = np.full((shard_shape(shard)[0], len(mz)), np.nan)
    if not survey.centroided:
        finder = PeakFinder(survey, settings)
        for start, block in read_blocks(shard, "re-measuring peaks"):
            rows = start + np.arange(len(block))
            values[rows] = finder.remeasure(block, warps.own_mz(first_row + rows, mz))
    return values


def fill_gaps(matrix: FeatureMatrix, remeasured: Array) -> None:
    """Fill and flag the missing values, within the range that each usable spectrum recorded."""
    mz = np.array(matrix.features["mz"])
    nowhere = [np.inf, -np.inf]
    ranges = np.array(
        [nowhere if "error" in each else each.get("range_mz", nowhere) for each in matrix.samples]
    )
    recorded = (mz >= ranges[:, :1]) & (mz <= ranges[:, 1:])
    matrix.filled = np.isnan(matrix.values) & recorded & ~np.isnan(remeasured)
    matrix.values = np.where(matrix.filled, remeasured, matrix.values)
