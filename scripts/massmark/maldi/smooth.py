"""Smoothing by local polynomials (Savitzky & Golay 1964; Stanford 2015, section 2.1)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.maldi.steps import Method, Step
from massmark.maldi.survey import Survey

_TILE = 64
_WIDTH_RATIO = 1.2


def half_windows(survey: Survey, settings: Settings) -> Array:
    """Return the half window in points at each grid point.

    An automatic window follows the peak width, in steps of a fifth. It is as wide as it can be
    while a peak loses only a few percent of its height.
    """
    degree = settings.get("degree", 0)
    least = degree // 2 + 1
    if settings["width_points"] != "auto":
        if settings["width_points"] // 2 < least:
            raise InputError(
                f"maldi.smooth.width_points must be at least {2 * least + 1} for degree {degree}."
            )
        half = np.full(len(survey.mz), settings["width_points"] // 2)
    else:
        wanted = survey.fwhm_points * min(0.25 + 0.4 * (degree // 2), 1.5)
        steps = np.round(np.log(wanted) / np.log(_WIDTH_RATIO))
        half = np.clip(np.round(_WIDTH_RATIO**steps), least, 1000).astype(int)
        half = half[np.arange(len(half)) // _TILE * _TILE]
    return np.minimum(half, (len(survey.mz) - 1) // 2)


def _projection(half: int, degree: int) -> Array:
    """Return the matrix that maps a window to its fitted polynomial."""
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, 2 * half + 1), degree)
    return (basis @ np.linalg.pinv(basis)).astype(np.float32)


def _band(weights: Array) -> Array:
    """Return the matrix that convolves a tile: a product is far faster than np.convolve."""
    band = np.zeros((_TILE + len(weights) - 1, _TILE), np.float32)
    for column in range(_TILE):
        band[column : column + len(weights), column] = weights
    return band


def local_polynomial(survey: Survey, settings: Settings) -> Step:
    """Near either end, the polynomial of the outermost full window gives the values."""
    half, degree = half_windows(survey, settings), settings.get("degree", 0)
    size, margin = len(half), int(half.max()) + _TILE
    starts = np.flatnonzero(np.diff(half, prepend=-1))
    projections = {width: _projection(width, degree) for width in set(half[starts].tolist())}
    bands = {width: _band(matrix[width]) for width, matrix in projections.items()}

    def step(block: Array) -> Array:
        padded = np.pad(block, ((0, 0), (margin, margin)), "edge")
        result = np.empty_like(block)
        for start, stop in zip(starts, [*starts[1:], size], strict=True):
            width = half[start]
            windows = sliding_window_view(padded, _TILE + 2 * width, axis=1)
            tiles = windows[:, margin + start - width : margin + stop - width : _TILE]
            smoothed = np.ascontiguousarray(tiles) @ bands[width]
            result[:, start:stop] = smoothed.reshape(len(block), -1)[:, : stop - start]
        left, right = half[0], half[-1]
        result[:, :left] = (projections[left][:left] @ block[:, : 2 * left + 1, None])[..., 0]
        ends = projections[right][right + 1 :] @ block[:, size - 2 * right - 1 :, None]
        result[:, size - right :] = ends[..., 0]
        return result

    return step


METHODS: dict[str, Method] = {
    "savitzky_golay": local_polynomial,
    "moving_average": local_polynomial,
}
