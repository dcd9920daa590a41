"""Elastic alignment of chromatograms to their iterated mean (Srivastava in Datta & Mertens 2017, ch. 2)."""

import numpy as np
from numba import njit

from massmark.arrays import Array
from massmark.lcms.correspond import Pool
from massmark.lcms.retention import FIRST_REACH, Warps

_STEPS = np.array([(1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (3, 4), (4, 3)])
_ITERATIONS = 4


def square_root_slope(curve: Array) -> Array:
    slope = np.gradient(curve)
    return np.sign(slope) * np.sqrt(np.abs(slope))


@njit(cache=True)
def best_warp(template: Array, q: Array, band: int) -> Array:
    """Return γ, in points, that minimises |template - q(γ) √γ'|², by dynamic programming in a band."""
    size = len(q)
    cost, move = np.full((size, 2 * band + 1), np.inf), np.zeros((size, 2 * band + 1), np.int8)
    cost[0, band], stiffness = (
        0,
        1e-3 * np.mean(template**2),
    )  # it only settles ties in flat stretches
    for i in range(1, size):
        for j in range(max(1, i - band), min(size, i + band + 1)):
            for step in range(len(_STEPS)):
                across, up = _STEPS[step]
                k, m = i - across, j - up
                if k < 0 or m < 0 or abs(m - k) > band:
                    continue
                total, slope = cost[k, m - k + band] + stiffness * abs(across - up), up / across
                for point in range(1, across + 1):
                    at = m + point * slope
                    below = min(int(at), size - 2)
                    value = q[below] + (at - below) * (q[below + 1] - q[below])
                    total += (template[k + point] - value * np.sqrt(slope)) ** 2
                if total < cost[i, j - i + band]:
                    cost[i, j - i + band], move[i, j - i + band] = total, step
    warp, i, j = np.zeros(size), size - 1, size - 1
    while i > 0:
        across, up = _STEPS[move[i, j - i + band]]
        for point in range(across):
            warp[i - point] = j - point * up / across
        i, j = i - across, j - up
    return warp


def align_curves(curves: Array, band: int) -> Array:
    """Return (curves, points) warps from the common axis to each curve's own. They average to none."""
    q, axis = (
        np.array([square_root_slope(each) for each in curves]),
        np.arange(curves.shape[1], dtype=float),
    )
    template = q[np.argmin(np.sum((q - q.mean(axis=0)) ** 2, axis=1))]
    for _ in range(_ITERATIONS):
        warps = np.array([best_warp(template, each, band) for each in q])
        middle = np.interp(axis, warps.mean(axis=0), axis)
        warps = np.array([np.interp(middle, axis, each) for each in warps])
        aligned = (
            np.interp(warp, axis, each) * np.sqrt(np.gradient(warp))
            for warp, each in zip(warps, q, strict=True)
        )
        template = np.mean(list(aligned), axis=0)
    return warps


def fit_elastic(pool: Pool, warps: Warps, width_s: float) -> None:
    """Align chromatograms that are drawn from the peaks, and so are free of background."""
    from scipy.ndimage import gaussian_filter1d

    margin = FIRST_REACH * float(np.ptp(warps.knots))  # the ends of the axis cannot move
    low, high = warps.knots[0] - margin, warps.knots[-1] + margin
    grid = np.linspace(low, high, int(np.clip(5 * (high - low) / width_s, 100, 1500)))
    step, runs, curves = grid[1] - grid[0], np.unique(pool.run), []
    for run in runs:
        own = pool.run == run
        sticks = np.bincount(
            np.round((pool.time[own] - low) / step).astype(int),
            np.exp(pool.level[own] / 2),
            len(grid),
        )
        curves.append(gaussian_filter1d(sticks / sticks.sum(), max(width_s / 3 / step, 1)))
    for run, warp in zip(runs, align_curves(np.array(curves), int(margin / step) + 2), strict=True):
        shifts = gaussian_filter1d(grid - (low + warp * step), max(2 * width_s / step, 1))
        warps.shifts[run] = np.interp(warps.knots, grid - shifts, shifts)
