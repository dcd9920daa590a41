"""How far peaks drift between spectra, measured before any of them is matched."""

import numpy as np

from massmark.arrays import Array, spread_evenly
from massmark.maldi.peaklist import Peaks

MAX_SHIFT = 0.01

_WINDOWS = MAX_SHIFT / 2 ** np.arange(0.0, 12.5)
_ZONES, _PER_ZONE = 6, 14
_CONVINCING = 12.0


def strong_peaks(peaks: Peaks) -> Array:
    """Return the indices of each spectrum's best peaks, spread along the axis."""
    x = np.log(peaks.mz)
    zone = ((x - x.min()) / (np.ptp(x) + 1e-9) * _ZONES).astype(np.intp)
    cell = peaks.row * _ZONES + zone
    order = np.argsort(cell + 1 / (2 + np.log1p(peaks.snr)), kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(cell[order], cell[order])
    return np.sort(order[rank < _PER_ZONE])


def best_shift(x: Array, targets: Array) -> tuple[float, float, int] | None:
    """Return the shift that lays most of `x` on `targets`, its spread, and the number matched.

    Among windows of every size, this takes the one whose count of differences is least likely by
    chance. None means that no window is convincing: the two lists share too few peaks.
    """
    differences = (targets[None, :] - x[:, None]).ravel()
    near = np.sort(differences[np.abs(differences) < MAX_SHIFT])
    if len(near) < 4:
        return None
    per_unit = np.count_nonzero(np.abs(differences) < 5 * MAX_SHIFT) / (10 * MAX_SHIFT)
    counts = np.searchsorted(near, near + _WINDOWS[:, None], "right") - np.arange(len(near))
    starts = counts.argmax(axis=1)
    found, expected = counts.max(axis=1), per_unit * _WINDOWS
    score = np.where(found > np.maximum(expected, 3), found * np.log(found / expected), 0)
    score += expected - found
    best = int(np.argmax(np.where(found > expected, score, 0)))
    if score[best] < _CONVINCING or found[best] <= max(expected[best], 3):
        return None
    inside = near[starts[best] : starts[best] + found[best]]
    return float(np.median(inside)), float(np.ptp(inside)), len(inside)


def estimate_drift(rows: Array, x: Array) -> float | None:
    """Return how far the same peak lies apart in two spectra, in 19 pairs of 20."""
    present = np.unique(rows)
    chosen = present[spread_evenly(len(present), 48)]
    lists = [x[slice(*np.searchsorted(rows, [row, row + 1]))] for row in chosen]
    gaps = {gap for gap in (1, 7, len(lists) // 2) if 0 < gap < len(lists)}
    shifts = [best_shift(one, lists[i - gap]) for gap in gaps for i, one in enumerate(lists)]
    reaches = [abs(shift) + spread / 2 for shift, spread, _ in filter(None, shifts)]
    return float(np.quantile(reaches, 0.95)) if reaches else None
