"""Linking centroids into isotopic traces with Kalman filters, after Massifquant (Smith 2014, ch. 9)."""

import numpy as np
from numba import njit

from massmark.arrays import Array

_POSITION, _VARIANCE, _LEVEL, _MISSES, _LENGTH, _LABEL = range(6)
_LEVEL_VARIANCE = 0.6
"""Of the log intensity from one scan to the next. It only settles contests, and never closes the gate."""


@njit(cache=True)
def track(
    starts: Array,
    x: Array,
    variance: Array,
    level: Array,
    wander: float,
    gate: float,
    most_misses: int,
) -> Array:
    """Return each centroid's track. x: positions. level: log intensities.

    A track's position is a random walk with the variance `wander` for each scan. It takes the likeliest
    centroid within `gate` SDs. Of several claims the likeliest wins, and the losers choose again.
    """
    labels, widest = np.empty(len(x), np.int32), np.max(np.diff(starts))
    live, following = np.empty((2, widest * (most_misses + 2), 6))
    owner, offer = np.empty(widest, np.int64), np.empty(widest)
    taken, n_live, n_tracks = np.empty(len(live), np.int64), 0, 0
    for scan in range(len(starts) - 1):
        first, size = starts[scan], starts[scan + 1] - starts[scan]
        here, spread, heights = (
            x[first : first + size],
            variance[first : first + size],
            level[first : first + size],
        )
        owner[:size], offer[:size], taken[:n_live] = -1, np.inf, -1
        loosest, at = spread.max(), 0
        for claimant in range(n_live):
            own = claimant
            while own >= 0:
                centre, reach = live[own, _POSITION], gate * np.sqrt(live[own, _VARIANCE] + loosest)
                while at > 0 and here[at - 1] >= centre - reach:
                    at -= 1
                while at < size and here[at] < centre - reach:
                    at += 1
                best, least = -1, np.inf
                for each in range(at, size):
                    if here[each] > centre + reach:
                        break
                    total = live[own, _VARIANCE] + spread[each]
                    distance = (here[each] - centre) ** 2 / total
                    if distance <= gate**2:
                        cost = (
                            distance
                            + np.log(total)
                            + (heights[each] - live[own, _LEVEL]) ** 2 / _LEVEL_VARIANCE
                        )
                        cost += (
                            2 * live[own, _MISSES] + 12 / live[own, _LENGTH]
                        )  # a young track may be noise
                        if cost < least and cost < offer[each]:
                            best, least = each, cost
                taken[own] = best
                if best < 0:
                    break
                own, owner[best], offer[best] = owner[best], own, least
        n_live, n_tracks = _advance(
            live[:n_live],
            following,
            taken,
            owner,
            here,
            spread,
            heights,
            labels[first:],
            n_tracks,
            wander,
            most_misses,
        )
        live, following = following, live
    return labels


@njit(cache=True)
def _advance(
    live: Array,
    following: Array,
    taken: Array,
    owner: Array,
    here: Array,
    spread: Array,
    heights: Array,
    labels: Array,
    n_tracks: int,
    wander: float,
    most_misses: int,
) -> tuple[int, int]:
    """Update the filters, end the lost tracks, and start one at each free centroid, in m/z order."""
    count, free = 0, 0
    for own in range(len(live) + 1):
        while free < len(here) and (own == len(live) or here[free] < live[own, _POSITION]):
            if owner[free] < 0:
                new = following[count]
                new[_POSITION], new[_VARIANCE], new[_LEVEL] = (
                    here[free],
                    spread[free],
                    heights[free],
                )
                new[_MISSES], new[_LENGTH], new[_LABEL] = 0, 1, n_tracks
                labels[free] = n_tracks
                count, n_tracks = count + 1, n_tracks + 1
            free += 1
        if own == len(live):
            break
        state, each = live[own], taken[own]
        if each >= 0:
            gain = state[_VARIANCE] / (state[_VARIANCE] + spread[each])
            state[_POSITION] += gain * (here[each] - state[_POSITION])
            state[_VARIANCE] *= 1 - gain
            state[_LEVEL] += 0.7 * (heights[each] - state[_LEVEL])
            state[_MISSES], state[_LENGTH], labels[each] = 0, state[_LENGTH] + 1, state[_LABEL]
        else:
            state[_MISSES] += 1
        state[_VARIANCE] += wander
        if state[_MISSES] <= min(most_misses, state[_LENGTH]):
            for field in range(6):
                following[count, field] = state[field]
            count += 1
    return count, n_tracks


@njit(cache=True)
def summarise_tracks(labels: Array, scans: Array, x: Array, variance: Array) -> tuple[Array, ...]:
    """Return each track's count, first and last scan, and its weighted mean position with its variance."""
    size = labels.max() + 1
    count, first, last = np.zeros((3, size), np.int32)
    total, weight = np.zeros((2, size))
    for point, own in enumerate(labels):
        if count[own] == 0:
            first[own] = scans[point]
        count[own], last[own] = count[own] + 1, scans[point]
        total[own], weight[own] = (
            total[own] + x[point] / variance[point],
            weight[own] + 1 / variance[point],
        )
    weight = np.maximum(weight, 1e-300)
    return count, first, last, total / weight, 1 / weight


@njit(cache=True)
def rejoin(first: Array, last: Array, x: Array, variance: Array, gap: int) -> Array:
    """Join tracks, sorted by position, whose means do not differ and that lie within `gap` scans.

    Return each one's lowest partner. Tracks that run side by side for long are different ions.
    """
    root, reach = np.arange(len(x)), 3 * np.sqrt(2 * variance)
    for one in range(len(x)):
        for step in (-1, 1):  # the less certain of two tracks reaches the other
            other = one + step
            while 0 <= other < len(x) and abs(x[other] - x[one]) <= reach[one]:
                apart = max(first[one], first[other]) - min(last[one], last[other])
                if -gap <= apart <= gap and (x[other] - x[one]) ** 2 < 9 * (
                    variance[one] + variance[other]
                ):
                    a, b = one, other
                    while root[a] != a:
                        a = root[a]
                    while root[b] != b:
                        b = root[b]
                    root[max(a, b)] = root[one] = root[other] = min(a, b)
                other += step
    for one in range(len(x)):
        root[one] = root[root[one]]
    return root


@njit(cache=True)
def by_trace(labels: Array, size: int) -> tuple[Array, Array]:
    """Return the centroids with a label of 0 or more, by trace and then scan, and each trace's start."""
    starts = np.zeros(size + 1, np.int64)
    for own in labels:
        starts[own + 1] += own >= 0
    starts = np.cumsum(starts)
    order, at = np.empty(starts[-1], np.int64), starts[:-1].copy()
    for point, own in enumerate(labels):
        if own >= 0:
            order[at[own]] = point
            at[own] += 1
    return order, starts
