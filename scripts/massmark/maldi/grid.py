"""The m/z grid that all spectra share, and bringing a spectrum onto it."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.spectra.spectrum import MAX_POINTS, Spectrum

MATRIX_REGION_MZ = 1000.0
"""In protein spectra recorded from zero, the ions of the matrix swamp everything below this."""

_STRETCH = 200


def is_centroided(spectrum: Spectrum) -> bool:
    """Trust the file's own word. Without one, a profile is told by its even spacing."""
    if spectrum.centroided is not None:
        return spectrum.centroided
    steps = np.diff(spectrum.mz)
    if len(steps) < 2:
        return True
    if np.mean(np.abs(np.log2(steps[1:] / steps[:-1])) < 1.05) > 0.9:
        return False
    return len(steps) < 2000 or bool(np.mean(steps < 1.2 * _local_step(spectrum.mz)) < 0.5)


def _local_step(mz: Array) -> Array:
    """Return the sampling interval at each step, unmoved by points that an export dropped."""
    steps = np.diff(mz)
    size = min(_STRETCH, len(steps))
    whole = len(steps) // size * size
    centres = mz[size // 2 : whole : size]
    return np.interp(mz[1:], centres, np.quantile(steps[:whole].reshape(-1, size), 0.2, axis=1))


def _gaps(mz: Array) -> Array:
    """Return the steps at which an export left out a run of zeros; none if they are few."""
    steps = np.diff(mz)
    if np.count_nonzero(steps[1:] > 2.5 * steps[:-1]) < 10:
        return np.empty(0, np.intp)
    return np.flatnonzero(steps > 1.7 * _local_step(mz))


def choose_grid(spectra: list[Spectrum], settings: Settings) -> Array:
    """Return a typical spectrum's own axis, cut to the range that the spectra have in common."""
    lows, highs = (np.array([each.mz[end] for each in spectra]) for end in (0, -1))
    slack = 0.25 * (np.median(highs) - np.median(lows))
    low = float(lows[lows <= np.median(lows) + slack].max())
    high = float(highs[highs >= np.median(highs) - slack].min())
    if low < 100 and high > 5 * MATRIX_REGION_MZ:
        low = MATRIX_REGION_MZ
    low = max(low, 1e-4 * high) if settings["min_mz"] == "auto" else settings["min_mz"]
    high = high if settings["max_mz"] == "auto" else settings["max_mz"]
    axes = sorted((each.mz[(each.mz >= low) & (each.mz <= high)] for each in spectra), key=len)
    axis = axes[len(axes) // 2]
    if len(axis) < 3:
        raise InputError(
            f"the spectra run from m/z {np.median(lows):.6g} to {np.median(highs):.6g}, and have "
            f"almost no points from {low:.6g} to {high:.6g}. Check maldi.read.min_mz and max_mz."
        )
    points = settings["grid_points"]
    if points == "auto":
        if not len(_gaps(axis)) and np.diff(axis).max() < 0.1 * (axis[-1] - axis[0]) + 1:
            return axis
        points = min(int((np.diff(axis) / _local_step(axis)).sum()) + 1, MAX_POINTS)
    return np.linspace(np.sqrt(axis[0]), np.sqrt(axis[-1]), points) ** 2  # even in flight time


def resample(spectrum: Spectrum, grid: Array) -> Array:
    """Interpolate onto the grid. Dropped zeros return, and the end values extend outwards."""
    mz, intensity = spectrum.mz, spectrum.intensity
    start = int(np.searchsorted(mz, grid[0]))
    if np.array_equal(mz[start : start + len(grid)], grid):
        return intensity[start : start + len(grid)]
    if len(gaps := _gaps(mz)):
        step = _local_step(mz)[gaps]
        step = np.minimum(step, (mz[gaps + 1] - mz[gaps]) / 2)
        edges = np.column_stack([mz[gaps] + step, mz[gaps + 1] - step]).ravel()
        places = np.repeat(gaps + 1, 2)
        mz, intensity = np.insert(mz, places, edges), np.insert(intensity, places, 0.0)
    return np.interp(grid, mz, intensity)
