"""What the report shows of the runs themselves, small enough to embed."""

from typing import Any

import numpy as np

from massmark.arrays import Array
from massmark.lcms.cohort import Targets
from massmark.lcms.retention import Warps
from massmark.lcms.run import Run

_POINTS = 300


def _thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """Keep the highest point of each stretch."""
    size = -(-len(times) // _POINTS) or 1
    stretches = np.pad(values, (0, -len(times) % size)).reshape(-1, size)
    keep = stretches.argmax(axis=1) + size * np.arange(len(stretches))
    return times[keep], values[keep]


def describe_run(
    run: Run, row: int, targets: Targets, warps: Warps, traces: list[int]
) -> dict[str, Any]:
    """Return its total and base-peak chromatograms, and those of the `traces`, on corrected times too."""
    series, notes = run.series(), targets.notes
    found: dict[str, Any] = {"row": row, "extracted": []}
    main = max(series, key=lambda each: len(each.mz))
    for name, combine in (("total", np.add), ("base", np.maximum)):
        times, values = _thinned(main.times, combine.reduceat(main.intensity, main.starts[:-1]))
        found[name] = {"before": times, "after": warps.common(row, times), "intensity": values}
    low, high = (targets.mz(side * notes["reach"] - warps.offsets[row]) for side in (-1, 1))
    for trace in traces:
        own = series[-1 if targets.is_negative[trace] else 0]
        inside = np.flatnonzero((own.mz >= low[trace]) & (own.mz <= high[trace]))
        values = np.bincount(
            np.searchsorted(own.starts, inside, "right") - 1, own.intensity[inside], len(own.times)
        )
        times, margin = warps.common(row, own.times), 2 * notes["width_s"]
        near = notes["infusion"] | (times >= targets.start[trace] - margin) & (
            times <= targets.end[trace] + margin
        )
        found["extracted"].append(_thinned(times[near], values[near]))
    return found
