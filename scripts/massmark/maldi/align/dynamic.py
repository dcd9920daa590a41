"""Alignment by dynamic programming along a guide tree (Stanford 2015, section 3.3).

The similarity of two peaks is exp(-d² / 2D²) at a distance d, with D half the tolerance. Three
departures from the thesis keep the cost near linear and peaks whole in large studies:

- An aligned peak is held as its mean and variance, from which the mean similarity follows.
- A match is weighted by how often its two sides occur, so that a stray peak cannot part them.
- Above a few hundred spectra, the guide tree's upper levels come from bisection.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy.cluster.hierarchy import linkage

from massmark import Settings
from massmark.arrays import Array

_D = 0.5
_LEAF_SPECTRA = 256
_PROFILE_BINS = 200


@njit(cache=True)
def best_path(first: Array, second: Array, gain: Array, n_second: int) -> Array:
    """Return the indices of the non-crossing candidate matches of highest total gain.

    Candidates are sorted by `first`, and then by falling `second`. With a gap penalty, a match
    gains its similarity and the two gaps that it spares, so this is the global alignment.
    """
    # A Fenwick tree over `second` holds the best path that ends before each position.
    best, ending = np.zeros(n_second + 1), np.full(n_second + 1, -1)
    previous = np.full(len(gain), -1)
    top, last = 0.0, -1
    for candidate in range(len(gain)):
        total, at = 0.0, second[candidate]
        while at > 0:
            if best[at] > total:
                total, previous[candidate] = best[at], ending[at]
            at -= at & -at
        total += gain[candidate]
        if total > top:
            top, last = total, candidate
        at = second[candidate] + 1
        while at <= n_second:
            if total > best[at]:
                best[at], ending[at] = total, candidate
            at += at & -at
    chosen = np.zeros(len(gain), np.bool_)
    while last >= 0:
        chosen[last], last = True, previous[last]
    return np.flatnonzero(chosen)


@dataclass
class _Alignment:
    """moments: (3, aligned peaks) sums of 1, u and u². leaders: a member of each aligned peak."""

    moments: Array
    leaders: Array
    spectra: int

    def spread(self) -> tuple[Array, Array]:
        mean = self.moments[1] / self.moments[0]
        return mean, np.maximum(self.moments[2] / self.moments[0] - mean**2, 0)


def _merge(one: _Alignment, other: _Alignment, parent: Array, settings: Settings) -> _Alignment:
    (mean, variance), (other_mean, other_variance) = one.spread(), other.spread()
    reach = 1 + _D * np.sqrt(-2 * np.log(settings["min_similarity"]))
    low, high = np.searchsorted(other_mean, mean - reach), np.searchsorted(other_mean, mean + reach)
    first = np.repeat(np.arange(len(mean)), high - low)
    second = np.repeat(np.cumsum(high - low) + low, high - low) - np.arange(len(first)) - 1
    total = _D**2 + variance[first] + other_variance[second]
    similarity = (
        _D / np.sqrt(total) * np.exp(-((mean[first] - other_mean[second]) ** 2) / total / 2)
    )
    allowed = similarity >= settings["min_similarity"]
    first, second = first[allowed], second[allowed]
    frequency = one.moments[0, first] * other.moments[0, second] / (one.spectra * other.spectra)
    gain = (similarity[allowed] + 2 * settings["gap_penalty"]) * frequency
    path = best_path(first, second, gain, len(other_mean))
    first, second = first[path], second[path]
    one.moments[:, first] += other.moments[:, second]
    parent[other.leaders[second]] = one.leaders[first]
    moments = np.hstack([one.moments, np.delete(other.moments, second, axis=1)])
    leaders = np.concatenate([one.leaders, np.delete(other.leaders, second)])
    order = np.argsort(moments[1] / moments[0], kind="stable")
    return _Alignment(moments[:, order], leaders[order], one.spectra + other.spectra)


def align_dynamic(rows: Array, u: Array, values: Array, settings: Settings) -> Array:
    """Label peaks, which are ordered by row and position. `values` shape the guide tree."""
    _, starts, spectrum = np.unique(rows, return_index=True, return_inverse=True)
    edges = np.append(starts, len(rows))
    bins = ((u - u.min()) / (np.ptp(u) + 1e-9) * _PROFILE_BINS).astype(np.intp)
    cells = np.bincount(spectrum * _PROFILE_BINS + bins, values, len(starts) * _PROFILE_BINS)
    profiles = cells.reshape(len(starts), -1).astype(float)
    profiles /= profiles.sum(axis=1, keepdims=True)
    parent = np.arange(len(u))

    def leaf(index: int) -> _Alignment:
        members = np.arange(edges[index], edges[index + 1])
        return _Alignment(u[members] ** np.arange(3)[:, None], members, 1)

    def build(spectra: Array) -> _Alignment:
        if len(spectra) > _LEAF_SPECTRA:
            centred = profiles[spectra] - profiles[spectra].mean(axis=0)
            direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]
            halves = np.array_split(spectra[np.argsort(centred @ direction, kind="stable")], 2)
            return _merge(build(halves[0]), build(halves[1]), parent, settings)
        nodes = dict(enumerate(map(leaf, spectra)))
        tree = linkage(profiles[spectra], "average") if len(spectra) > 1 else []
        for index, (one, other, *_) in enumerate(tree, len(spectra)):
            nodes[index] = _merge(nodes.pop(int(one)), nodes.pop(int(other)), parent, settings)
        return nodes.popitem()[1]

    build(np.arange(len(starts)))
    while (parent != (above := parent[parent])).any():
        parent = above
    return parent
