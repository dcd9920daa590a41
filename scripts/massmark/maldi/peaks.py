"""Finding peaks by their local signal-to-noise ratio (Stanford 2015, section 3.2)."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.maldi.noise import Noise, noise_windows
from massmark.maldi.peaklist import Peaks
from massmark.maldi.quantify import APEX, METHODS, OFFSETS, outline
from massmark.maldi.survey import Survey

_PROMINENCE = 0.8
_RIPPLE_SHARE = 0.015
_CAP = np.abs(OFFSETS) <= 0.4


class PeakFinder:
    """Detects and measures peaks in blocks of (spectra, points), by the `maldi.peaks` settings."""

    def __init__(self, survey: Survey, settings: Settings) -> None:
        self._survey, self._settings = survey, settings
        self._fwhm_points = survey.fwhm_points
        self._index = np.arange(len(survey.mz), dtype=float)
        self._windows = noise_windows(survey)
        self._quantify = METHODS[settings["method"]]

    def detect(self, block: Array, first_row: int = 0) -> Peaks:
        """Return the maxima of their windows that clear both the floor and their own flanks."""
        noise, least = Noise(block, self._windows), self._settings["snr"]
        rows, tops = self._window_maxima(block, noise)
        floor, sd = noise.at(rows, tops)
        widths = self._fwhm_points[tops]
        outlines = outline(block, rows, tops.astype(float), widths)
        keep = _prominence(outlines) >= _PROMINENCE * least * sd
        keep &= ~_ripples(rows, tops, block[rows, tops] - floor, widths)
        positions = np.clip(tops + widths * _apex_offset(outlines), 0, block.shape[1] - 1)
        snr = (block[rows, tops] - floor) / sd
        rows, positions, floor, snr = rows[keep], positions[keep], floor[keep], snr[keep]
        apart = np.where(np.diff(rows) == 0, np.abs(np.diff(positions)), np.inf)
        room = (np.append(np.inf, apart)[: len(rows)], np.append(apart, np.inf)[: len(rows)])
        values = self._measure(block, rows, positions, floor, room)
        mz = np.interp(positions, self._index, self._survey.mz)
        order = np.lexsort((mz, rows))
        return Peaks(rows + first_row, mz, values, snr).take(order[values[order] > 0])

    def remeasure(self, block: Array, mz: Array) -> Array:
        """Measure at (spectra, features) ascending m/z, whether or not a peak is there.

        No result is below that of a peak as high as the noise.
        """
        rows = np.repeat(np.arange(len(block)), mz.shape[1])
        positions = np.interp(mz, self._survey.mz, self._index)
        apart = np.abs(np.diff(positions, axis=1, prepend=-np.inf, append=np.inf))
        positions = positions.ravel()
        floor, sd = Noise(block, self._windows).at(rows, positions)
        room = (apart[:, :-1].ravel(), apart[:, 1:].ravel())
        values = self._measure(block, rows, positions, floor, room)
        faint = sd[:, None] * np.exp2(-4 * OFFSETS**2)
        far = np.full(len(rows), np.inf)
        fwhm = self._survey.fwhm[positions.astype(np.intp)]
        return np.maximum(values, self._quantify(faint, fwhm, (far, far))).reshape(mz.shape)

    def _window_maxima(self, block: Array, noise: Noise) -> tuple[Array, Array]:
        size, inner = block.shape[1], block[:, 1:-1]
        found = np.flatnonzero((inner > block[:, :-2]) & (inner >= block[:, 2:]))
        rows, tops = found // (size - 2), found % (size - 2) + 1
        floor, sd = noise.at(rows, tops)
        high = block[rows, tops] >= floor + self._settings["snr"] * sd
        rows, tops = rows[high], tops[high]
        reach = (self._fwhm_points[tops] * self._settings["window_fwhm"] / 2).astype(np.intp) + 1
        bounds = np.column_stack(
            [np.maximum(tops - reach, 0), np.minimum(tops + reach + 1, size - 1)]
        )
        flat = (bounds + rows[:, None] * size).ravel()
        highest = block[rows, tops] >= np.maximum.reduceat(block.ravel(), flat)[::2]
        rows, tops, reach = rows[highest], tops[highest], reach[highest]
        # A flat top holds several equal maxima; the first stands for them.
        first = np.ones(len(rows), bool)
        first[1:] = (np.diff(rows) > 0) | (np.diff(tops) > reach[1:])
        return rows[first], tops[first]

    def _measure(
        self, block: Array, rows: Array, positions: Array, floor: Array, room: tuple[Array, Array]
    ) -> Array:
        nearest = positions.astype(np.intp)
        widths = self._fwhm_points[nearest]
        outlines = outline(block, rows, positions, widths) - floor[:, None]
        fwhm = self._survey.fwhm[nearest]
        return self._quantify(outlines, fwhm, (room[0] / widths, room[1] / widths))


def _ripples(rows: Array, tops: Array, heights: Array, widths: Array) -> Array:
    """Mark the bumps beside a far higher peak, which is where a smoothing filter rings."""
    ripple = np.zeros(len(rows), bool)
    for gap in (1, 2):
        near = (rows[gap:] == rows[:-gap]) & (tops[gap:] - tops[:-gap] < 3.5 * widths[gap:])
        ripple[gap:] |= near & (heights[gap:] < _RIPPLE_SHARE * heights[:-gap])
        ripple[:-gap] |= near & (heights[:-gap] < _RIPPLE_SHARE * heights[gap:])
    return ripple


def _prominence(outlines: Array) -> Array:
    """Return how far the signal falls, on the side where it falls less, before it tops the apex."""
    top = outlines[:, APEX : APEX + 1]
    drops = []
    for side in (outlines[:, APEX::-1], outlines[:, APEX:]):
        beyond = np.logical_or.accumulate(side > top, axis=1)
        drops.append(np.where(beyond, 0, top - side).max(axis=1))
    return np.minimum(*drops)


def _apex_offset(outlines: Array) -> Array:
    """Return, in peak widths, where a parabola through each peak's cap has its vertex."""
    x, cap = OFFSETS[_CAP], outlines[:, _CAP]
    centred = x**2 - np.mean(x**2)
    slope = (cap * x).sum(axis=1) / (x @ x)
    bend = (cap * centred).sum(axis=1) / (centred @ centred)
    return np.clip(np.divide(-slope, 2 * bend, out=np.zeros(len(cap)), where=bend < 0), -0.3, 0.3)
