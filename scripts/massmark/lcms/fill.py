"""Measuring a run's centroids where a feature should be, and the finished matrix."""

from dataclasses import replace

import numpy as np

from massmark.arrays import Array
from massmark.io.features import FeatureMatrix
from massmark.lcms.cohort import Targets
from massmark.lcms.retention import Warps
from massmark.lcms.run import Run


def remeasure(run: Run, row: int, targets: Targets, warps: Warps) -> Array:
    """Return each trace's area in its box of m/z and time; NaN where the box holds no centroid."""
    areas, notes = np.zeros(len(targets.x)), targets.notes
    low, high = (targets.mz(side * notes["reach"] - warps.offsets[row]) for side in (-1, 1))
    start, end = warps.own(row, targets.start), warps.own(row, targets.end)
    for series in run.series():
        own, times = np.flatnonzero(targets.is_negative == (series.polarity[0] < 0)), series.times
        durations = np.convolve(np.diff(times), [0.5, 0.5]) if len(times) > 1 else np.ones(1)
        for scan, time in enumerate(times):
            open_ = own if notes["infusion"] else own[(start[own] <= time) & (time <= end[own])]
            points = slice(*series.starts[scan : scan + 2])
            sums = np.append(0, np.cumsum(series.intensity[points], dtype=float))
            inside = np.diff(
                sums[np.searchsorted(series.mz[points], [low[open_], high[open_]])], axis=0
            )[0]
            areas[open_] += inside * (1 / len(times) if notes["infusion"] else durations[scan])
    return np.where(areas > 0, areas, np.nan)


def finish(traces: FeatureMatrix, remeasured: Array | None, targets: Targets) -> FeatureMatrix:
    """Fill and flag the gaps. Traces that count for one feature are added up, under its first."""
    values, filled = traces.values, traces.filled
    if remeasured is not None:
        usable = np.array(["error" not in record for record in traces.samples])[:, None]
        filled = np.isnan(values) & ~np.isnan(remeasured) & usable
        values = np.where(filled, remeasured, values)
    first = np.unique(targets.column, return_index=True)[1]
    sums = np.array([np.bincount(targets.column, row) for row in np.nan_to_num(values)])
    features = {name: [cells[each] for each in first] for name, cells in traces.features.items()}
    values = np.where(np.isnan(values[:, first]), np.nan, sums)
    return replace(traces, values=values, filled=filled[:, first], features=features)
