"""Erosion, dilation and opening on unevenly spaced points, in time linear in the points.

This is the continuous line segment algorithm (Stanford 2015, section 2.2.6). The axis is cut into
segments as long as the window, so that a window is a suffix of one segment plus a prefix of the
next, and running extremes within segments give the extreme of every window.
"""

import numpy as np

from massmark.arrays import Array


class FlatWindow:
    """The window of all points within `width / 2` of each point of the ascending axis `x`."""

    def __init__(self, x: Array, width: float) -> None:
        first = np.searchsorted(x, x - width / 2, "left")
        last = np.searchsorted(x, x + width / 2, "right") - 1
        # Segments are cut by index, where rounding cannot let a window touch three of them:
        # each ends where the furthest-reaching window that holds its first point ends.
        furthest = last[np.searchsorted(first, np.arange(len(x)), "right") - 1]
        self._edges = [0]
        while self._edges[-1] < len(x):
            self._edges.append(int(furthest[self._edges[-1]]) + 1)
        edges = np.array(self._edges)
        segment = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        # Rows 0..n-1 of the running extremes hold the suffixes, and rows n.. the prefixes.
        within = segment[first] == segment[last]
        is_prefix = within & (first == edges[segment[first]])
        is_suffix = within & (last == edges[segment[last] + 1] - 1)
        self._left = np.where(is_prefix, len(x) + last, first)
        self._right = np.where(is_suffix & ~is_prefix, first, len(x) + last)
        # A window strictly inside a segment is neither, and is reduced directly.
        inner = np.flatnonzero(within & ~is_prefix & ~is_suffix)
        self._inner, self._inner_bounds = inner, np.column_stack([first, last + 1])[inner].ravel()

    def _extreme(self, columns: Array, pick: np.ufunc) -> Array:
        size = len(columns)
        running = np.empty((2 * size, *columns.shape[1:]), columns.dtype)
        suffixes, prefixes = running[:size], running[size:]
        for start, stop in zip(self._edges, self._edges[1:], strict=False):
            pick.accumulate(columns[start:stop], out=prefixes[start:stop])
            pick.accumulate(columns[start:stop][::-1], out=suffixes[start:stop][::-1])
        result = pick(running.take(self._left, axis=0), running.take(self._right, axis=0))
        if len(self._inner):
            result[self._inner] = pick.reduceat(columns, self._inner_bounds)[::2]
        return result

    def erode(self, values: Array) -> Array:
        """Return each window's minimum, along the last axis."""
        return self._extreme(values.T, np.minimum).T

    def dilate(self, values: Array) -> Array:
        """Return each window's maximum, along the last axis."""
        return self._extreme(values.T, np.maximum).T

    def open(self, values: Array) -> Array:
        """Return the dilation of the erosion: the signal without what is narrower than a window."""
        return self.dilate(self.erode(values))
