"""Slices of the binned cube, made on demand from runs that are sorted by m/z on disk."""

from collections.abc import Sequence

import numpy as np

from massmark.arrays import Array
from massmark.lcms.run import Run

MOST_TIMES = 2000


def sorted_centroids(run: Run) -> tuple[Array, dict[str, float]]:
    """Return (m/z, time, intensity) rows, with negative ions at negative m/z, and the run's extent."""
    scans = run.scan_of
    table = np.array([run.mz * run.polarity[scans], run.times[scans], run.intensity])
    if not len(scans):
        return table, {}
    extent = {"first_s": run.times.min(), "last_s": run.times.max(), "total": run.record["total"]}
    return table[:, np.argsort(table[0])], extent | {
        "scans": min(len(each.times) for each in run.series())
    }


class Cube:
    """Runs are scaled to equal totals, and a specimen is the mean of its runs."""

    def __init__(
        self, paths: Sequence[str], extents: Sequence[dict[str, float]], units: Array
    ) -> None:
        self._paths, self._units, self.specimens = paths, units, int(units.max()) + 1
        first, last, totals, scans = (
            np.array([each[key] for each in extents])
            for key in ("first_s", "last_s", "total", "scans")
        )
        self._scales = (
            np.median(totals) / totals / np.bincount(units)[units] / np.median(totals / scans)
        )
        self.times = np.linspace(
            first.min(), last.max() + 1e-6, int(np.clip(np.median(scans), 2, MOST_TIMES))
        )

    def filled_bins(self, width: float) -> Array:
        """Return the numbers of the bins that hold anything. Bin k is centred on k × width."""
        own = (np.unique(np.round(np.load(path, mmap_mode="r")[0] / width)) for path in self._paths)
        return np.unique(np.concatenate(list(own)))

    def slices(self, centres: Array, width: float) -> Array:
        """Return centred (slices, specimens, times) for ascending bins that do not overlap."""
        size = len(self.times)
        cube = np.zeros((len(centres), self.specimens, size), np.float32)
        for path, unit, scale in zip(self._paths, self._units, self._scales, strict=True):
            table = np.load(path, mmap_mode="r")
            low, high = np.searchsorted(table[0], [centres - width / 2, centres + width / 2])
            _, time, intensity = np.hstack([table[:, a:b] for a, b in zip(low, high, strict=True)])
            at = np.minimum(
                (time - self.times[0]) / (self.times[1] - self.times[0]), size - 1.000001
            )
            cells, share = (
                np.repeat(np.arange(len(centres)), high - low) * size + at.astype(int),
                at % 1,
            )
            for step, part in enumerate((1 - share, share)):
                cube[:, unit] += np.bincount(
                    cells + step, scale * intensity * part, cube[:, 0].size
                ).reshape(-1, size)
        return cube - cube.mean(axis=1, keepdims=True)
