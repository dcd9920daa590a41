"""The features of a study, from the peaks of all its runs. No label is seen."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_medians
from massmark.errors import InputError
from massmark.io.bundle import Bundle
from massmark.io.features import FeatureMatrix
from massmark.lcms.correspond import NEGATIVE, Pool
from massmark.lcms.envelopes import find_envelopes
from massmark.lcms.peaklist import Peaks
from massmark.lcms.retention import Warps, fit_landmarks
from massmark.lcms.scatter import from_position

LEARNED = ("error_ppm", "width_s", "noise", "min_centroids", "width_ppm")

CALIBRATION = 12e-6
"""How far runs may differ in m/z before their offsets are known."""


@dataclass
class Targets(Bundle):
    """Where each trace lies on the common axes. column: the feature that it counts for.

    notes: `absolute`, `infusion`, `tolerance`, `tolerance_s`, `width_s`, and `reach` for centroids.
    """

    x: Array
    time: Array
    start: Array
    end: Array
    level: Array
    column: Array
    notes: dict[str, Any]

    def mz(self, shift: float = 0.0) -> Array:
        return from_position(self.x - NEGATIVE * self.is_negative + shift, self.notes["absolute"])

    @property
    def is_negative(self) -> Array:
        return self.x > NEGATIVE / 2


def build_features(runs: list[Peaks], settings: Settings) -> tuple[FeatureMatrix, Targets, Warps]:
    """Return a matrix of the traces. `settings` are `lcms`, with `infusion`."""
    records = [each.record for each in runs if len(each.mz)]
    if not records:
        raise InputError(f"no run can be used. For the first: {runs[0].record['error']}")
    learned = {
        key: float(np.median([each[key] for each in records]))
        for key in LEARNED
        if key in records[0]
    }
    absolute = 2 * sum(each["absolute"] for each in records) > len(records)
    error, width, chosen = (
        learned["error_ppm"] * 1e-6,
        learned.get("width_s", 1.0),
        settings["align"],
    )
    raw = Pool.of(runs, absolute)
    warps, method = (
        Warps.none(raw, len(runs)),
        "none" if settings["infusion"] else settings["retention"]["method"],
    )
    if method == "elastic":
        from massmark.lcms.elastic import fit_elastic

        fit_elastic(raw, warps, width)
    found = fit_landmarks(raw, warps, max(2.5 * error, CALIBRATION), width, method == "landmarks")
    tolerance = (
        max(5 * found["scatter"], 2 * error, 2e-6)
        if chosen["tolerance_ppm"] == "auto"
        else chosen["tolerance_ppm"] * 1e-6
    )
    tolerance_s = (
        max(4 * found["scatter_s"], 0.8 * width)
        if chosen["tolerance_s"] == "auto"
        else chosen["tolerance_s"]
    )
    pool, every = warps.applied(raw), Peaks.join(runs, {})
    labels, least = (
        pool.mend(pool.group(tolerance, tolerance_s), tolerance, tolerance_s),
        _least_runs(len(records), chosen["min_frequency"]),
    )
    sizes = np.bincount(labels)
    if sizes.max() < least:
        raise InputError(
            f"no peak is in {least} runs. Check that the runs are alike, or lower lcms.align.min_frequency."
        )
    columns = (
        pool.x,
        pool.time,
        pool.time + every.start - every.time,
        pool.time + every.end - every.time,
        pool.level,
    )
    medians = np.array([group_medians(each, labels, len(sizes)) for each in columns])
    kept = np.flatnonzero(sizes >= least)
    kept = kept[np.lexsort(medians[1::-1, kept])]
    place = np.full(len(sizes), -1)
    place[kept] = np.arange(len(kept))
    values, used = np.full((len(runs), len(kept)), np.nan), place[labels] >= 0
    values[pool.run[used], place[labels[used]]] = every.area[used]
    notes = {"absolute": absolute, "infusion": settings["infusion"], "width_s": width}
    notes |= {
        "tolerance": tolerance,
        "tolerance_s": tolerance_s,
        "reach": max(tolerance, 3 * error),
    }
    x, time, start, end, level = medians[:, kept]
    targets = Targets(x, time, start, end, level, np.arange(len(kept)), notes)
    features = _describe(targets, values, settings["envelopes"])
    order = np.argsort(targets.mz())
    relative = (targets.mz(tolerance) / targets.mz() - 1)[order]
    aligned = {
        "tolerance_ppm": 1e6 * np.quantile(relative, [0, 0.5, 1]),
        "tolerance_by_mz": [targets.mz()[order], relative],
        "tolerance_s": tolerance_s,
        "least_spectra": least,
        "peaks": len(labels),
        "peaks_in_features": int(used.sum()),
    }
    for record, offset in zip((each.record for each in runs), warps.offsets, strict=True):
        record |= {} if "error" in record else {"shift_ppm": -1e6 * offset}
    shown = {"align": aligned, "lcms": learned | found | notes}
    return (
        FeatureMatrix(
            values, np.zeros(values.shape, bool), features, [each.record for each in runs], shown
        ),
        targets,
        warps,
    )


def _least_runs(n_runs: int, share: Any) -> int:
    if share != "auto":
        return max(1, math.ceil(share * n_runs - 1e-9))
    return 1 if n_runs < 3 else max(2, math.ceil(min(0.2 * n_runs, 5 + 0.02 * n_runs)))


def _describe(targets: Targets, values: Array, settings: Settings) -> dict[str, list[Any]]:
    """Return the columns of features.tsv. With `merge`, also point each trace at its envelope."""
    mz, negative, timed = targets.mz(), targets.is_negative, not targets.notes["infusion"]
    decimals = 2 if targets.notes["absolute"] else 4
    names, taken = [], set()
    for own, time, minus in zip(mz, targets.time, negative, strict=True):
        name = f"mz{own:.{decimals}f}" + f"_rt{time:.0f}" * timed + "_neg" * bool(minus)
        while name in taken:
            name += "b"
        taken.add(name)
        names.append(name)
    features: dict[str, list[Any]] = {"feature": names, "mz": mz.tolist()}
    features |= {"rt_s": targets.time.tolist()} if timed else {}
    features |= (
        {"polarity": np.where(negative, "negative", "positive").tolist()} if negative.any() else {}
    )
    if settings["method"] != "none":
        first, (charge, isotope) = np.arange(len(mz)), np.zeros((2, len(mz)), int)
        reach = targets.mz(targets.notes["tolerance"]) - mz
        for own in filter(len, (np.flatnonzero(~negative), np.flatnonzero(negative))):
            given = (
                mz[own],
                targets.time[own],
                values[:, own],
                reach[own],
                0.4 * targets.notes["width_s"],
            )
            starts, charge[own], isotope[own] = find_envelopes(*given, settings)
            first[own] = own[starts]
        features |= {
            "envelope": [names[each] for each in first],
            "charge": [int(z) or None for z in charge],
        }
        features["isotope"] = isotope.tolist()
        if settings["method"] == "merge":
            targets.column = np.unique(first, return_inverse=True)[1]
    return features
