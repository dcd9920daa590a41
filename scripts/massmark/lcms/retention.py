"""Correcting retention times, and each run's m/z offset, by the peaks that most runs share."""

from dataclasses import dataclass, replace

import numpy as np

from massmark.arrays import Array, group_medians, robust_sd
from massmark.io.bundle import Bundle
from massmark.lcms.correspond import Pool
from massmark.numeric.lowess import lowess

FIRST_REACH = 0.08
"""How far runs may lie apart, as a share of their length."""

_KNOTS = 400
_STRONG = 1500
_ROUNDS = 5


@dataclass
class Warps(Bundle):
    """shifts: (runs, knots) seconds to add to a run's own times. offsets: to add to its positions."""

    knots: Array
    shifts: Array
    offsets: Array

    @classmethod
    def none(cls, pool: Pool, n_runs: int) -> "Warps":
        knots = np.linspace(pool.time.min() - 1, pool.time.max() + 1, _KNOTS)
        return cls(knots, np.zeros((n_runs, _KNOTS)), np.zeros(n_runs))

    def common(self, run: int, times: Array) -> Array:
        return times + np.interp(times, self.knots, self.shifts[run])

    def own(self, run: int, times: Array) -> Array:
        return times - np.interp(times, self.knots + self.shifts[run], self.shifts[run])

    def applied(self, pool: Pool) -> Pool:
        """The pool's peaks are in the order of the runs."""
        parts = np.split(pool.time, np.searchsorted(pool.run, np.arange(1, len(self.offsets))))
        times = np.concatenate([self.common(run, each) for run, each in enumerate(parts)])
        return replace(pool, time=times, x=pool.x + self.offsets[pool.run])

    def fit_run(self, run: int, times: Array, wanted: Array) -> None:
        """Fit a robust smooth curve from a run's own times to the wanted ones, which keeps their order."""
        if len(times) < 8 or not np.ptp(times):
            self.shifts[run] = np.median(wanted - times) if len(times) > 2 else 0
            return
        curve = np.interp(
            self.knots, *lowess(times, wanted - times, float(np.clip(30 / len(times), 0.12, 1)))
        )
        self.shifts[run] = np.maximum.accumulate(curve + 0.8 * self.knots) - 0.8 * self.knots


def strong_peaks(pool: Pool) -> Array:
    """Return the stronger half of each run's peaks, up to a limit."""
    order = np.lexsort((-pool.level, pool.run))
    place = np.arange(len(order)) - np.searchsorted(pool.run, pool.run)
    return np.sort(order[place < np.clip(np.bincount(pool.run) // 2, 50, _STRONG)[pool.run]])


def fit_landmarks(
    pool: Pool, warps: Warps, tolerance: float, width_s: float, bend: bool
) -> dict[str, float]:
    """Improve the warps in place; their times only with `bend`. Return the scatter that remains.

    Grouping and fitting alternate while the reach in time shrinks.
    """
    pool = pool.take(strong_peaks(pool))
    reach = max(FIRST_REACH * float(np.ptp(warps.knots)), 3 * width_s) if bend else 3 * width_s
    found = {"landmarks": 0, "scatter_s": width_s / 4, "scatter": tolerance / 4}
    for _ in range(_ROUNDS):
        moved = warps.applied(pool)
        labels = moved.group(tolerance, reach)
        sizes = np.bincount(labels)
        used = np.flatnonzero(sizes[labels] >= max(2, 0.5 * len(np.unique(pool.run))))
        if not len(used):
            break
        times, x = (
            group_medians(each[used], labels[used], len(sizes))[labels[used]]
            for each in (moved.time, moved.x)
        )
        warps.offsets[:] = np.nan_to_num(
            group_medians(x - pool.x[used], pool.run[used], len(warps.offsets))
        )
        bounds = np.searchsorted(pool.run[used], np.arange(len(warps.offsets) + 1))
        for run in range(len(warps.offsets) * bend):
            own = slice(*bounds[run : run + 2])
            warps.fit_run(run, pool.time[used[own]], times[own])
        moved = warps.applied(pool.take(used))
        # A group's middle member is its own median, and says nothing of the scatter.
        rests = (
            each[np.abs(each) >= np.quantile(np.abs(each), 1 / sizes.max())]
            for each in (moved.time - times, moved.x - x)
        )
        found = {
            "landmarks": len(np.unique(labels[used])),
            "scatter_s": robust_sd(next(rests)),
            "scatter": robust_sd(next(rests)),
        }
        reach = min(reach, max(reach / 2, 5 * found["scatter_s"], width_s))
    return found
