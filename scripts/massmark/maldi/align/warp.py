"""Warping each spectrum's m/z axis to reference peaks (after He et al. 2011).

The reference peaks are the modes of all spectra's strong peaks. Finding them and fitting the
warps alternate while the bandwidth shrinks from the drift to the scatter that remains, so that no
single spectrum is the reference, and spectra of different kinds each find their own.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander

from massmark.arrays import Array, bisquare, first_per_key, group_medians, nearest, robust_sd
from massmark.io.bundle import Bundle
from massmark.maldi.align.drift import best_shift
from massmark.maldi.align.scale import Scale, density_basins

_PRIOR_SD = np.array([1.0, 0.6, 0.3, 0.15])
"""Of the constant, linear, quadratic and cubic terms, as shares of the drift."""

_MOST_ROUNDS = 16


@dataclass
class Warps(Bundle):
    """coefficients: (spectra, 4) of a Legendre series over `low` to `high`, added to log m/z."""

    coefficients: Array
    low: float
    high: float

    def basis(self, x: Array) -> Array:
        scaled = np.clip((2 * x - self.low - self.high) / max(self.high - self.low, 1e-9), -1, 1)
        return legvander(scaled, self.coefficients.shape[1] - 1)

    def shift(self, rows: Array, x: Array) -> Array:
        return np.einsum("ij,ij->i", self.basis(x), self.coefficients[rows])

    def own_mz(self, rows: Array, mz: Array) -> Array:
        """Return (rows, len(mz)): where each consensus m/z lies on a spectrum's own axis."""
        terms = self.coefficients[rows][:, None, :] * self.basis(np.log(mz))
        return mz * np.exp(-terms.sum(axis=2))


def fit_warps(
    rows: Array, x: Array, snr: Array, n_spectra: int, drift: float, finest: Scale
) -> tuple[Warps, float]:
    """Return the warps, whose median is zero, and the SD of the strong peaks after them."""
    warps = Warps(np.zeros((n_spectra, len(_PRIOR_SD))), *np.quantile(x, [0.002, 0.998]).tolist())
    scatter, matched, landmarks = _converge(warps, rows, x, snr, drift, finest)
    if _rescue(warps, rows, x, matched, landmarks):
        scatter, _, _ = _converge(warps, rows, x, snr, drift, finest)
    return warps, scatter


def _converge(
    warps: Warps, rows: Array, x: Array, snr: Array, drift: float, finest: Scale
) -> tuple[float, Array, Array]:
    """Improve the warps in place. Return the scatter, matches per spectrum, and the landmarks."""
    n_spectra, present = len(warps.coefficients), np.unique(rows)
    basis, bandwidth = warps.basis(x), drift / 2
    matched: Array = np.zeros(n_spectra)
    scatter, landmarks, settled = drift / 3, np.empty(0), 0
    for _ in range(_MOST_ROUNDS):
        scale = finest.at_least(bandwidth)
        moved = x + np.einsum("ij,ij->i", basis, warps.coefficients[rows])
        used, labels = _match(rows, scale.count(moved), snr, len(present))
        if not len(used):
            break
        landmarks = np.bincount(labels, moved[used]) / np.bincount(labels)
        width = scale.at(x[used])
        residuals = _refit(
            warps, rows[used], basis[used], landmarks[labels] - x[used], width, drift
        )
        warps.coefficients[present] -= np.median(warps.coefficients[present], axis=0)
        scatter = robust_sd(residuals)
        matched = np.bincount(rows[used], np.abs(residuals) < width, n_spectra)
        narrower = max(bandwidth / 1.6, 2.5 * scatter, float(finest.width.min()))
        settled += narrower > 0.9 * bandwidth
        bandwidth = min(bandwidth, narrower)
        if settled == 2:
            break
    return scatter, matched, landmarks


def _match(rows: Array, u: Array, snr: Array, n_present: int) -> tuple[Array, Array]:
    """Return the peaks that belong to a landmark, one for each spectrum, and their landmarks."""
    labels, modes = density_basins(u, 1.0)
    close = np.flatnonzero(np.abs(u - modes[labels]) < 3)
    used = close[first_per_key(rows[close] * len(modes) + labels[close], -snr[close])]
    spectra = np.bincount(labels[used], minlength=len(modes))
    single = np.bincount(labels[close], minlength=len(modes)) <= 1.2 * spectra
    used = used[(single & (spectra >= max(2, 0.08 * n_present)))[labels[used]]]
    return used, np.unique(labels[used], return_inverse=True)[1]


def _refit(
    warps: Warps, rows: Array, basis: Array, wanted: Array, width: Array, drift: float
) -> Array:
    """Fit every spectrum's shifts by robust ridge regression, and return the residuals."""
    n_spectra, terms = warps.coefficients.shape
    residuals = wanted - np.einsum("ij,ij->i", basis, warps.coefficients[rows])
    residuals -= group_medians(residuals, rows, n_spectra)[rows]
    # The constant is held to its last value and not to zero, so that a large one survives.
    precision = 1 / (drift * _PRIOR_SD) ** 2
    pull = np.zeros((n_spectra, terms))
    pull[:, 0] = precision[0] * warps.coefficients[:, 0]
    for _ in range(2):
        weighted = basis * (bisquare(residuals / (2.5 * width)) / (width / 2) ** 2)[:, None]
        normal, right = np.empty((n_spectra, terms, terms)), pull.copy()
        for i in range(terms):
            right[:, i] += np.bincount(rows, weighted[:, i] * wanted, n_spectra)
            for j in range(i + 1):
                products = np.bincount(rows, weighted[:, i] * basis[:, j], n_spectra)
                normal[:, i, j] = normal[:, j, i] = products
        warps.coefficients = np.linalg.solve(normal + np.diag(precision), right[..., None])[..., 0]
        residuals = wanted - np.einsum("ij,ij->i", basis, warps.coefficients[rows])
    return residuals


def _rescue(warps: Warps, rows: Array, x: Array, matched: Array, landmarks: Array) -> bool:
    """Shift the spectra that match poorly, if a shift far beyond the drift matches them well."""
    present = np.unique(rows)
    typical, rescued = np.median(matched[present]), False
    for row in present[matched[present] < 0.5 * typical]:
        found = best_shift(x[slice(*np.searchsorted(rows, [row, row + 1]))], landmarks)
        if found and found[2] >= max(2 * matched[row], 0.4 * typical):
            warps.coefficients[row] = 0
            warps.coefficients[row, 0] = found[0]
            rescued = True
    return rescued


def warp_onto(x: Array, landmarks: Array, tolerance: Array, drift: float) -> Warps:
    """Return the warp of one spectrum's strong peaks onto fixed landmarks, each with its tolerance."""
    ends = landmarks[[0, -1]] if len(landmarks) else np.zeros(2)
    warps, rows = Warps(np.zeros((1, len(_PRIOR_SD))), *ends.tolist()), np.zeros(len(x), np.intp)
    if not len(x) or not len(landmarks):
        return warps
    warps.coefficients[0, 0], bandwidth, _ = best_shift(x, landmarks) or (0.0, drift, 0)
    for _ in range(6):
        moved = x + warps.shift(rows, x)
        target = nearest(landmarks, moved)
        width = np.maximum(bandwidth, tolerance[target] / 2)
        used = np.abs(moved - landmarks[target]) < 2 * width
        if used.any():
            _refit(
                warps,
                rows[used],
                warps.basis(x[used]),
                (landmarks[target] - x)[used],
                width[used],
                drift,
            )
        bandwidth /= 1.8
    return warps
