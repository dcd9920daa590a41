"""How far the centroids of one ion scatter in m/z, learned from the run itself."""

from dataclasses import dataclass

import numpy as np

from massmark.arrays import Array, nearest, spread_evenly
from massmark.lcms.run import Run

LOW_RESOLUTION_PPM = 40.0
PIVOT_MZ = 500.0

_FINEST = 1e-7
_MEDIAN_TO_SD = 1 / 0.6745


@dataclass
class Scatter:
    """A centroid's variance is floor² + counting² / intensity, on the axis that `position` gives.

    absolute: errors are constant in Th, as in a quadrupole, and not in ppm.
    """

    absolute: bool
    floor: float
    counting: float

    def variance(self, intensity: Array) -> Array:
        return self.floor**2 + self.counting**2 / intensity


def position(mz: Array, absolute: bool) -> Array:
    """Return m/z on an axis along which a millionth is 1 ppm; if `absolute`, 1 ppm of PIVOT_MZ."""
    return mz / PIVOT_MZ if absolute else np.log(mz)


def from_position(x: Array, absolute: bool) -> Array:
    return x * PIVOT_MZ if absolute else np.exp(x)


def first_guess(run: Run) -> Scatter:
    """Compare each strong centroid with the nearest in the next scan, if that is about as strong."""
    pairs = []
    for scan in spread_evenly(len(run.times) - 1, 400) if len(run.times) > 1 else []:
        here, after = (slice(*run.starts[each : each + 2]) for each in (scan, scan + 1))
        own = here.start + np.argsort(run.intensity[here])[-50:]
        pairs.append([own, after.start + nearest(run.mz[after], run.mz[own])])
    one, other = np.hstack([np.empty((2, 0), np.intp), *pairs])
    alike = np.abs(np.log(run.intensity[one] / run.intensity[other])) < 0.7
    alike &= np.abs(run.mz[one] - run.mz[other]) < 0.45
    if not alike.any():
        return Scatter(False, 5e-6, 0.0)
    strong = alike & (run.intensity[one] >= np.quantile(run.intensity[one[alike]], 0.8))
    gaps, level = np.abs(run.mz[one] - run.mz[other])[strong], np.median(run.intensity[one[strong]])
    sd = _MEDIAN_TO_SD / np.sqrt(2) * float(np.median(gaps / run.mz[one[strong]]))
    grid = _grid_step(run.mz) / PIVOT_MZ
    sd = max(sd, 0.5 * grid, _FINEST)
    return Scatter(
        bool(sd > LOW_RESOLUTION_PPM * 1e-6),
        sd,
        0.5 * sd * float(np.sqrt(level)) * (sd > 0.5 * grid),
    )


def _grid_step(mz: Array) -> float:
    """Return the step to which m/z was rounded, or 0."""
    some = mz[spread_evenly(len(mz), 2000)]
    for step in (1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01, 0.001):
        if np.mean(np.abs(some / step - np.round(some / step)) < 0.02 + 4e-5 / step) > 0.98:
            return step
    return 0.0


def refine(guess: Scatter, run: Run, deviations: Array, intensity: Array) -> Scatter:
    """Fit the variance to centroids' deviations from their long traces, in eight bands of intensity."""
    if len(deviations) < 200:
        return guess
    bands = np.array_split(np.argsort(intensity), 8)
    levels = np.array([np.median(intensity[band]) for band in bands], float)
    # A high quantile, since the tails are heavier than a normal's.
    variances = (
        np.array([np.quantile(np.abs(deviations[band]), 0.9) / 1.645 for band in bands]) ** 2
    )
    least = max(0.5 * _grid_step(run.mz) / PIVOT_MZ, _FINEST) ** 2
    variances = np.maximum(variances, least)
    basis = np.column_stack([np.ones(8), levels[0] / levels]) / variances[:, None] * variances[0]
    floor, counting = np.linalg.lstsq(basis, np.ones(8), rcond=None)[0] * variances[0]
    if counting < 0:
        floor, counting = variances.mean(), 0
    floor = max(floor, 0.5 * variances.min(), least)
    return Scatter(guess.absolute, float(np.sqrt(floor)), float(np.sqrt(counting * levels[0])))
