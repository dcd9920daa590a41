"""Grouping the peaks of all runs, with no reference run and at most one peak from each (Smith, ch. 6)."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from massmark.arrays import Array, group_medians, pairs_within
from massmark.lcms.peaklist import Peaks
from massmark.lcms.scatter import position

NEGATIVE = 1000.0
"""Added to the position of a negative ion, which keeps the polarities apart."""


@dataclass
class Pool:
    """The peaks of many runs. x: m/z as `scatter.position` gives it. level: log area, less the run's."""

    run: Array
    x: Array
    time: Array
    level: Array

    @classmethod
    def of(cls, runs: list[Peaks], absolute: bool) -> "Pool":
        every = Peaks.join(runs, {})
        levels = [np.log(each.area + 1e-30) for each in runs]
        return cls(
            np.repeat(np.arange(len(runs)), [len(each.mz) for each in runs]),
            position(every.mz, absolute) + NEGATIVE * (every.polarity < 0),
            every.time,
            np.concatenate([each - np.quantile(each, 0.9) for each in levels if len(each)]),
        )

    def take(self, rows: Array) -> "Pool":
        return Pool(self.run[rows], self.x[rows], self.time[rows], self.level[rows])

    def group(self, tolerance: float, tolerance_s: float) -> Array:
        """Return each peak's group. The strongest free peak starts one, and each run gives its nearest."""
        u, t = self.x / tolerance, (self.time - self.time.min()) / tolerance_s
        stride = float(t.max()) + 4
        keys = np.floor(u) * stride + t
        order, labels = np.argsort(keys, kind="stable"), np.empty(len(u), np.intp)
        level = self.level[order]
        seeds = np.argsort(-level, kind="stable")
        labels[order] = _gather(
            keys[order], stride, u[order], t[order], level, self.run[order], seeds
        )
        return labels

    def mend(self, labels: Array, tolerance: float, tolerance_s: float) -> Array:
        """Join groups up to twice the tolerance apart in time, if no run has a peak in both.

        They are one compound, which moves between runs in its own way.
        """
        sizes = np.bincount(labels)
        x, time = (group_medians(each, labels, len(sizes)) for each in (self.x, self.time))
        order, several = np.argsort(x), np.flatnonzero(sizes > 1)
        one, other = pairs_within(x[order], x[several] - tolerance, x[several] + tolerance)
        one, other = several[one], order[other]
        apart = np.abs(time[one] - time[other])
        near = np.flatnonzero(
            (apart <= 2 * tolerance_s) & (sizes[one] >= sizes[other]) & (one != other)
        )
        members, starts = (
            self.run[np.argsort(labels, kind="stable")],
            np.append(0, np.cumsum(sizes)),
        )
        target, runs = np.arange(len(sizes)), dict[int, set[int]]()
        for pair in near[np.argsort(apart[near], kind="stable")]:
            a, b = one[pair], other[pair]
            if target[a] == a and target[b] == b and b not in runs:
                own = runs.get(a) or set(members[starts[a] : starts[a + 1]].tolist())
                if own.isdisjoint(joining := members[starts[b] : starts[b + 1]].tolist()):
                    target[b], runs[a] = a, own.union(joining)
        return target[labels]


@njit(cache=True)
def _gather(
    keys: Array, stride: float, u: Array, t: Array, level: Array, run: Array, seeds: Array
) -> Array:
    """u, t: in tolerances. keys: cells of m/z, and time within each, so a search meets only neighbours."""
    labels, count = np.full(len(u), -1), 0
    chosen, costs = np.full(run.max() + 1, -1), np.empty(run.max() + 1)
    members = np.empty(len(chosen), np.int64)
    for seed in seeds:
        if labels[seed] >= 0:
            continue
        centre_u, centre_t, centre_level = u[seed], t[seed], level[seed]
        for _ in range(3):
            size, members[0], chosen[run[seed]], costs[run[seed]] = 1, run[seed], seed, -1.0
            for cell in range(-1, 2):
                key = (np.floor(centre_u) + cell) * stride + centre_t
                for each in range(
                    np.searchsorted(keys, key - 1), np.searchsorted(keys, key + 1, side="right")
                ):
                    if labels[each] < 0 and abs(u[each] - centre_u) <= 1:
                        cost = (u[each] - centre_u) ** 2 + (t[each] - centre_t) ** 2
                        cost += 0.1 * (level[each] - centre_level) ** 2
                        if chosen[run[each]] < 0:
                            members[size], size = run[each], size + 1
                        elif cost >= costs[run[each]]:
                            continue
                        chosen[run[each]], costs[run[each]] = each, cost
            own = chosen[members[:size]]
            chosen[members[:size]] = -1
            if size == 1:
                break
            centre_u, centre_t, centre_level = (
                np.median(u[own]),
                np.median(t[own]),
                np.median(level[own]),
            )
        labels[own] = count
        count += 1
    return labels
