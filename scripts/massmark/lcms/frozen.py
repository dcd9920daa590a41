"""The front end as a study left it, for measuring that study's features in new runs, one by one."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, first_per_key, pairs_within, robust_sd
from massmark.io.features import FeatureMatrix
from massmark.lcms.cohort import CALIBRATION, Targets
from massmark.lcms.correspond import Pool
from massmark.lcms.detect import detect
from massmark.lcms.fill import finish, remeasure
from massmark.lcms.reading import read_run
from massmark.lcms.retention import FIRST_REACH, Warps, strong_peaks


def measure_new(sources: list[Settings], frozen: dict[str, Any]) -> FeatureMatrix:
    """A new run is always brought onto the features by landmarks, unless no run was corrected."""
    targets, settings = Targets(**frozen["targets"]), frozen["settings"]
    notes = targets.notes
    kind, records = {"infusion": notes["infusion"]}, []
    values, again = np.full((2, len(sources), len(targets.x)), np.nan)
    for row, source in enumerate(sources):
        run = read_run(source, settings["read"] | kind)
        peaks = detect(run, settings["traces"] | settings["ridges"] | kind)[0]
        records.append(peaks.record)
        if len(peaks.mz):
            pool = Pool.of([peaks], notes["absolute"])
            warps = _warp_onto(pool, targets, settings["retention"]["method"] != "none")
            own, feature = _match(
                warps.applied(pool), targets, notes["tolerance"], notes["tolerance_s"]
            )
            values[row, feature], again[row] = peaks.area[own], remeasure(run, 0, targets, warps)
    traces = FeatureMatrix(values, np.zeros(values.shape, bool), {}, records, {})
    return finish(traces, again if settings["fill"]["method"] != "none" else None, targets)


def _warp_onto(pool: Pool, targets: Targets, bend: bool) -> Warps:
    warps, strong, notes = Warps.none(pool, 1), pool.take(strong_peaks(pool)), targets.notes
    reach = max(FIRST_REACH * float(np.ptp(warps.knots)) * bend, notes["tolerance_s"])
    for _ in range(5):
        own, feature = _match(
            warps.applied(strong), targets, max(notes["tolerance"], CALIBRATION), reach
        )
        if len(own) < 3:
            break
        warps.offsets[0] = np.median(targets.x[feature] - strong.x[own])
        if bend:
            warps.fit_run(0, strong.time[own], targets.time[feature])
        scatter = robust_sd(warps.common(0, strong.time[own]) - targets.time[feature])
        reach = min(reach, max(reach / 2, 5 * scatter, notes["tolerance_s"]))
    return warps


def _match(
    pool: Pool, targets: Targets, tolerance: float, tolerance_s: float
) -> tuple[Array, Array]:
    """Return peaks and their features, one to one."""
    own, feature = pairs_within(targets.x, pool.x - tolerance, pool.x + tolerance)
    apart = (pool.time[own] - targets.time[feature]) / tolerance_s
    cost = apart**2 + ((pool.x[own] - targets.x[feature]) / tolerance) ** 2
    cost += 0.1 * (pool.level[own] - targets.level[feature]) ** 2
    best = np.flatnonzero(np.abs(apart) <= 1)
    for side in (own, feature):
        best = best[first_per_key(side[best], cost[best])]
    return own[best], feature[best]
