"""Alignment by vote (Yasui et al. 2003; Stanford 2015, section 3.3.4)."""

import heapq

import numpy as np

from massmark.arrays import Array

_BINS_PER_TOLERANCE = 16


def vote(u: Array) -> Array:
    """Give the position with most peaks within one tolerance those peaks, until none is left.

    Of positions with equal votes, the one that its peaks lie closest around wins.
    """
    reach = _BINS_PER_TOLERANCE
    bins = ((u - u.min()) * reach).astype(np.intp) + reach
    waiting = np.bincount(bins, minlength=bins.max() + reach + 1)
    owner = np.full(len(waiting), -1)
    distance = np.arange(-reach, reach + 1) ** 2

    def standing(centre: int) -> tuple[int, int, int]:
        window = waiting[centre - reach : centre + reach + 1]
        return -int(window.sum()), int(window @ distance), centre

    queue = [standing(centre) for centre in np.flatnonzero(waiting).tolist()]
    heapq.heapify(queue)
    while queue:
        before = heapq.heappop(queue)
        centre = before[2]
        if not waiting[centre]:
            continue
        if (now := standing(centre)) != before:
            heapq.heappush(queue, now)
            continue
        window = slice(centre - reach, centre + reach + 1)
        owner[window][waiting[window] > 0] = centre
        waiting[window] = 0
    return owner[bins]
