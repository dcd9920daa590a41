"""The local floor and noise of spectra, in windows that follow the peak width."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from massmark.arrays import Array
from massmark.maldi.survey import Survey

_SAMPLES_PER_FWHM = 2
_WINDOW_SAMPLES = 96
_CLIP_SD = 2.5
_SMALLEST_SHARE = 2e-5


class Noise:
    """The level and SD of the signal between peaks, for a block of (spectra, points).

    The level is not zero: a top-hat baseline runs along the troughs of the noise. Peaks are
    clipped away before both are taken, as the median and half the central 68%.
    """

    def __init__(self, block: Array, windows: Array) -> None:
        ordered = np.sort(block[:, windows], axis=2)
        kept = np.full((*ordered.shape[:2], 1), ordered.shape[2])

        def share(fraction: float) -> Array:
            return np.take_along_axis(ordered, (kept * fraction).astype(np.intp), axis=2)

        for _ in range(3):
            limit = share(0.5) + _CLIP_SD * 1.15 * (share(0.5) - share(0.16))
            kept = np.maximum((ordered <= limit).sum(axis=2, keepdims=True), ordered.shape[2] // 3)
        sd = (share(0.845) - share(0.16))[..., 0] / 2
        # Where most points are zero, the noise is what the few small counts amount to.
        sparse = np.sqrt(np.mean(ordered[..., : max(1, ordered.shape[2] * 9 // 10)] ** 2, axis=2))
        sd = np.where(sd > 0, sd, sparse)
        around = np.pad(sd, ((0, 0), (1, 1)), "edge")
        sd = (around[:, :-2] + around[:, 1:-1] + around[:, 2:]) / 3
        self._sd = np.maximum(sd, _SMALLEST_SHARE * block.max(axis=1, keepdims=True) + 1e-30)
        self._floor = share(0.5)[..., 0]
        self._centres = windows[:, windows.shape[1] // 2]

    def at(self, rows: Array, positions: Array) -> tuple[Array, Array]:
        """Return the floor and the SD at these positions on the grid."""
        place = np.interp(positions, self._centres, np.arange(len(self._centres)))
        left = place.astype(np.intp)
        right, weight = np.minimum(left + 1, len(self._centres) - 1), place - left
        floor, sd = (
            (1 - weight) * table[rows, left] + weight * table[rows, right]
            for table in (self._floor, self._sd)
        )
        return floor, sd


def noise_windows(survey: Survey) -> Array:
    """Return (windows, samples) grid indices. Windows are 48 peak widths long, and overlap."""
    axis = survey.constant_width_axis
    samples = np.unique(np.searchsorted(axis, np.arange(0, axis[-1], 1 / _SAMPLES_PER_FWHM)))
    windows = sliding_window_view(samples, min(_WINDOW_SAMPLES, len(samples)))
    wanted = 1 + -(-2 * (len(windows) - 1) // _WINDOW_SAMPLES)
    return windows[np.linspace(0, len(windows) - 1, wanted).round().astype(np.intp)]
