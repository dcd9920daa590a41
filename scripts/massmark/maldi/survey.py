"""What a few spectra tell about all of them: profile or centroid, the grid, and peak widths."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.bundle import Bundle
from massmark.io.spectra.spectrum import Spectrum
from massmark.maldi.grid import choose_grid, is_centroided, resample
from massmark.maldi.widths import FALLBACK_FWHM_POINTS, fit_widths, measure_widths

_POINTS_TO_MEASURE = 600_000


@dataclass
class Survey(Bundle):
    """mz: the grid. fwhm: the peak width in Da at each of its points. Both empty for centroids."""

    mz: Array
    fwhm: Array
    notes: dict[str, Any]

    @property
    def centroided(self) -> bool:
        return len(self.mz) == 0

    @property
    def fwhm_points(self) -> Array:
        return self.fwhm / self.step

    @property
    def step(self) -> Array:
        return np.gradient(self.mz)

    @property
    def constant_width_axis(self) -> Array:
        """The grid on an axis along which every peak is 1 wide."""
        return np.cumsum(1 / self.fwhm_points)


def survey_spectra(spectra: list[Spectrum], settings: Settings) -> Survey:
    """Decide from `spectra`, a small sample of the study, and the `maldi.read` settings."""
    centroids = [is_centroided(each) for each in spectra]
    mode = settings["mode"]
    if mode == "centroid" or (mode == "auto" and 2 * sum(centroids) > len(spectra)):
        return Survey(np.empty(0), np.empty(0), {"mode": "centroid"})
    if mode == "auto":
        spectra = [each for each, centroid in zip(spectra, centroids, strict=True) if not centroid]
    spectra = [each for each in spectra if len(each.mz) > 2]
    if not spectra:
        raise InputError("the spectra have under 3 points each. Set maldi.read.mode: centroid.")
    grid = choose_grid(spectra, settings)
    step = np.gradient(grid)
    notes: dict[str, Any] = {
        "mode": "profile",
        "recorded_from_mz": np.median([each.mz[0] for each in spectra]),
    }
    if settings["resolution"] != "auto":
        fwhm = grid / settings["resolution"]
    else:
        chosen = spectra[:: max(1, len(spectra) * len(grid) // _POINTS_TO_MEASURE)]
        found = [measure_widths(resample(each, grid)) for each in chosen]
        at, points = (np.concatenate(column) for column in zip(*found, strict=True))
        notes["peaks_measured"] = len(at)
        enough = len(at) >= 3
        fwhm = (
            fit_widths(grid, grid[at], points * step[at]) if enough else FALLBACK_FWHM_POINTS * step
        )
    return Survey(grid, np.maximum(fwhm, 1.5 * step), notes)
