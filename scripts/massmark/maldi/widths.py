"""How wide peaks are along the m/z axis, learned from raw spectra before any window is chosen.

A Gaussian of SD s answers a scale-normalised Mexican hat most strongly at the scale s √2
(Lindeberg 1998), whatever baseline it stands on. The maxima over position and scale therefore
give widths without a detection window.
"""

import numpy as np

from massmark.arrays import FWHM_TO_SD, MAD_TO_SD, Array, bisquare

FALLBACK_FWHM_POINTS = 8.0

_SIGNIFICANCE = 7.0
_ZONES = 12


def measure_widths(intensity: Array) -> tuple[Array, Array]:
    """Return the indices of clear peaks, and their full widths at half maximum in points."""
    size = len(intensity)
    scales = 2 ** np.arange(-0.5, np.log2(max(size / 60, 1)), 0.5)[:20]
    if len(scales) < 3:
        return np.empty(0, np.intp), np.empty(0)
    response = _mexican_hats(intensity, scales)
    found = []
    for level in range(1, len(scales) - 1):
        below, here, above = response[level - 1 : level + 2]
        tops = np.flatnonzero((here[1:-1] > here[:-2]) & (here[1:-1] >= here[2:])) + 1
        tops = tops[(here[tops] > below[tops]) & (here[tops] >= above[tops])]
        tops = tops[here[tops] > _SIGNIFICANCE * _clutter(here, scales[level], tops)]
        for top in tops[(tops > 3 * scales[level]) & (tops < size - 3 * scales[level])]:
            reach = slice(top - int(scales[level]), top + int(scales[level]) + 1)
            finer = response[: max(level - 3, 0), reach]
            if finer.size and finer.max() > 0.6 * here[top]:
                continue  # a cluster of narrower peaks
            a, b, c = below[top], here[top], above[top]
            scale = scales[level] * 2 ** (0.25 * (a - c) / (a - 2 * b + c))
            found.append((top, scale / np.sqrt(2) / FWHM_TO_SD))
    table = np.array(found, float).reshape(-1, 2)
    return table[:, 0].astype(np.intp), table[:, 1]


def _mexican_hats(intensity: Array, scales: Array) -> Array:
    size, margin = len(intensity), int(5 * scales[-1])
    length = -(-(size + 2 * margin) // 4096) * 4096
    padded = np.pad(intensity - intensity.mean(), (margin, length - size - margin), "reflect")
    spectrum = np.fft.rfft(padded).astype(np.complex64)
    squared = (2 * np.pi * np.fft.rfftfreq(length) * scales[:, None]).astype(np.float32) ** 2
    filters = squared * np.exp(-np.minimum(squared / 2, 40))
    return np.fft.irfft(spectrum * filters, length)[:, margin : margin + size]


def _clutter(response: Array, scale: float, at: Array) -> Array:
    """Return the robust SD of the response around the indices `at`."""
    thinned = np.abs(response[:: max(1, int(scale))])
    zones = int(np.clip(len(thinned) // 60, 1, _ZONES))
    spread = np.median(thinned[: len(thinned) // zones * zones].reshape(zones, -1), axis=1)
    local = np.interp(at, (np.arange(zones) + 0.5) * len(response) / zones, spread)
    return MAD_TO_SD * np.maximum(local, 1e-3 * thinned.max())


def fit_widths(grid: Array, mz: Array, fwhm: Array) -> Array:
    """Return the FWHM in Da at each grid point, from a robust quadratic on log-log axes.

    Few peaks pull the curve towards constant resolution, which also holds beyond the peaks.
    """
    centre = np.median(np.log(mz))
    x, y = np.log(mz) - centre, np.log(fwhm / mz)
    zone = ((x - x.min()) / (np.ptp(x) + 1e-9) * 6).astype(int)
    balance = np.sqrt(np.bincount(zone).max() / np.bincount(zone)[zone])
    basis = np.vander(x, 3, increasing=True)
    coefficients = np.array([np.median(y), 0, 0])
    for cutoff in (2.0, 1.5, 1.2, 1.0, 0.9, 0.9, 0.9):
        weights = balance * bisquare((y - basis @ coefficients) / cutoff) + 1e-9
        normal = (basis.T * weights) @ basis + np.diag([0, 0.5, 3])
        coefficients = np.linalg.solve(normal, (basis.T * weights) @ y)
    inside = np.clip(np.log(grid) - centre, *np.quantile(x, [0.005, 0.995]))
    return grid * np.exp(np.polyval(coefficients[::-1], inside))
