"""Direct infusion: the centroids of all scans are pooled, and cut into ridges (Smith 2014, ch. 10).

Every method takes ascending positions in units of the bin width, and returns each one's ridge.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import stdtr

from massmark import Settings
from massmark.arrays import Array
from massmark.lcms.peaklist import Peaks
from massmark.lcms.run import Run
from massmark.lcms.scatter import LOW_RESOLUTION_PPM, from_position, position
from massmark.lcms.traces import learn

_ALIKE_P = 0.01


def fixed_width(u: Array, intensity: Array) -> Array:
    return np.unique(np.floor(u), return_inverse=True)[1]


def modified_bin(u: Array, intensity: Array) -> Array:
    """A ridge is a run of filled bins, split at each minimum. That bin goes to the larger ridge."""
    bins, index = np.unique(np.floor(u), return_inverse=True)
    totals, gap = np.bincount(index, intensity), np.diff(bins) > 1
    lows = 1 + np.flatnonzero(
        (totals[1:-1] < totals[:-2]) & (totals[1:-1] <= totals[2:]) & ~gap[1:] & ~gap[:-1]
    )
    starts = np.append(False, gap)
    starts[lows] = True
    ridge = np.cumsum(starts)
    sums = np.bincount(ridge, totals)
    ridge[lows] -= sums[ridge[lows] - 1] > sums[ridge[lows]] - totals[lows]
    return ridge[index]


def statistical(u: Array, intensity: Array, combine: Callable[[Array], float] = np.max) -> Array:
    """A bin joins the ridge beside it unless Welch's tests tell them apart in both m/z and intensity.

    The thesis can also be read to need only one of the two, which `combine=np.min` does.
    """
    bins, index = np.unique(np.floor(u), return_inverse=True)
    counts, y = np.bincount(index), np.array([u - bins[index], intensity], float)
    means = np.array([np.bincount(index, each) for each in y]) / counts
    squares = np.array([np.bincount(index, each**2) for each in y - means[:, index]]).T
    means, joins = (means + [bins, 0 * bins]).T, np.zeros(len(bins), bool)
    # A lone centroid has no variance to test by. It is noise, unless a ridge lies beside it.
    for later in 1 + np.flatnonzero((np.diff(bins) == 1) & (counts[1:] + counts[:-1] > 2)):
        n, own = counts[later - 1 : later + 1, None], slice(later - 1, later + 1)
        errors = squares[own] / np.maximum(n - 1, 1) / n + 1e-30
        df = errors.sum(axis=0) ** 2 / np.sum(errors**2 / np.maximum(n - 1, 1), axis=0)
        gap = means[later] - means[later - 1]
        if (
            n.min() < 2
            or combine(2 * stdtr(df, -np.abs(gap) / np.sqrt(errors.sum(axis=0)))) > _ALIKE_P
        ):
            joins[later] = True
            squares[later] += squares[later - 1] + gap**2 * n.prod() / n.sum()
            means[later], counts[later] = (n * means[own]).sum(axis=0) / n.sum(), n.sum()
    return (np.cumsum(~joins) - 1)[index]


METHODS: dict[str, tuple[Callable[[Array, Array], Array], float]] = {
    "statistical": (statistical, 4.0),
    "modified_bin": (modified_bin, 2.0),
    "fixed_width": (fixed_width, 10.0),
}
"""Each method, and its automatic bin width in SDs of a typical centroid's m/z."""


def find_ridges(run: Run, settings: Settings) -> tuple[Peaks, Array]:
    """Return the ridges, with their mean intensity in a scan, and each centroid's ridge or -1.

    `settings` are `lcms.ridges`, with those of `lcms.traces`, by which the m/z error is learned.
    """
    method, in_sds = METHODS[settings["method"]]
    parts: list[Peaks] = []
    labels, record = [np.empty(0, np.intp)], dict(run.record)
    for series in run.series():
        scatter = learn(series, settings)[0]
        error = 1e6 * float(np.sqrt(scatter.variance(np.median(series.intensity))))
        width = in_sds * error if settings["width_ppm"] == "auto" else settings["width_ppm"]
        record |= {"absolute": error > LOW_RESOLUTION_PPM, "error_ppm": error, "width_ppm": width}
        x, scans = position(series.mz, record["absolute"]), len(series.times)
        order, own = np.argsort(x), np.empty(len(x), np.intp)
        own[order] = method(x[order] / width * 1e6, series.intensity[order])
        kept = np.bincount(own) >= max(settings["min_scan_share"] * scans, min(scans, 2))
        totals, moments = (np.bincount(own, series.intensity * each)[kept] for each in (1, x))
        labels.append(
            np.where(kept, np.cumsum(kept) - 1 + sum(len(each.mz) for each in parts), -1)[own]
        )
        mz, none = from_position(moments / totals, record["absolute"]), np.zeros(len(totals))
        parts.append(Peaks(mz, none + series.polarity[0], none, none, none, totals / scans, {}))
    record["peaks"] = sum(len(each.mz) for each in parts)
    if not record["peaks"]:
        record.setdefault(
            "error", f"{record.get('file')}: no ion recurs. See lcms.ridges.min_scan_share."
        )
    return Peaks.join(parts, record), np.concatenate(labels)
