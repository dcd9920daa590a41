"""Deciding each sample's status. The groups play no part."""

import hashlib
from itertools import compress
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import nan_median
from massmark.errors import InputError
from massmark.io.design import Design, codes
from massmark.io.features import FeatureMatrix
from massmark.numeric.scale import positive_log2
from massmark.qc.resemblance import isolation, profiles, strays

MEASURES = ("features", "median_log2", "isolation", "peaks", "snr", "total", "shift_ppm")
COLUMNS = ("sample", "status", "reason", "flags", *MEASURES, "spot")

_LISTED = 30


def check_share(reasons: dict[str, str], total: int, most: float) -> None:
    """Stop the run if the excluded samples, which `reasons` names, are too many."""
    if len(reasons) > most * total + 1e-9 or len(reasons) == total:
        lines = [f"  {sample}: {reason}" for sample, reason in list(reasons.items())[:_LISTED]]
        lines += [f"  and {len(reasons) - _LISTED} more"] * (len(reasons) > _LISTED)
        raise InputError(
            f"{len(reasons)} of {total} samples cannot be used, and qc.max_excluded_share is "
            f"{most:g}:\n"
            + "\n".join(lines)
            + "\nMend these, remove their rows, or raise the share."
        )


def judge_samples(raw: FeatureMatrix, design: Design, settings: Settings) -> list[dict[str, Any]]:
    """Return a row of samples.tsv for each sample, by the `qc` settings."""
    records = [record | {"flags": dict(record.get("flags", {}))} for record in raw.samples]
    detected = ~np.isnan(raw.values) & ~raw.filled
    for record, values, blank in zip(records, detected, design.is_blank, strict=True):
        if blank:
            record["error"] = "it is a blank, which serves only to filter features."
        if not values.any():
            record.setdefault("error", "it has no value for any feature.")
    rows = np.flatnonzero(["error" not in record for record in records])
    if len(rows):
        _compare(raw, rows, design, records)
    spots = design.role("spot")
    table = []
    for row, record in enumerate(records):
        flags = record["flags"]
        excluded = "error" in record or any(flag in settings["exclude"] for flag in flags)
        table.append(
            {name: record.get(name) for name in MEASURES}
            | {
                "sample": design.samples[row],
                "status": "excluded" if excluded else "flagged" if flags else "ok",
                "reason": record.get("error") or "; ".join(f"{k}: {v}" for k, v in flags.items()),
                "flags": ", ".join(flags),
                "features": int(detected[row].sum()),
                "spot": spots[row] if spots else record.get("spot"),
            }
        )
    others = list(compress(table, ~design.is_blank))
    reasons = {
        str(each["sample"]): str(each["reason"]) for each in others if each["status"] == "excluded"
    }
    check_share(reasons, len(others), settings["max_excluded_share"])
    return table


def _compare(raw: FeatureMatrix, rows: Any, design: Design, records: list[dict[str, Any]]) -> None:
    values, present = raw.values[rows], design.take(rows)
    is_log = raw.notes.get("table", {}).get("looks_logged")
    logs = values if is_log else positive_log2(values)
    shapes = profiles(logs)
    distances, outlying = isolation(shapes, codes(present.subject))
    units = present.units
    resembled = strays(shapes, units, codes(present.batch))
    levels = nan_median(logs, 1)
    first: dict[Any, Any] = {}
    for index, row in enumerate(rows):
        record, sample = records[row], present.samples[index]
        record |= {"median_log2": float(levels[index]), "isolation": float(distances[index])}
        own = record.get("fingerprint") or hashlib.sha256(values[index].tobytes()).hexdigest()
        twin: str = first.setdefault(own, sample)
        if twin != sample and (
            record.get("fingerprint") or np.count_nonzero(values[index] > 0) > 3
        ):
            record["flags"]["duplicated"] = f"it holds the same measurement as {twin}"
        if outlying[index]:
            record["flags"]["outlying"] = (
                f"it is {distances[index] / max(np.median(distances), 1e-9):.1f} times as far from "
                "other subjects' samples as is typical"
            )
        if index in resembled:
            other = int(np.argmax(units == resembled[index]))
            record["flags"]["mislabelled"] = (
                f"it resembles {present.subject[other]} (as in {present.samples[other]}) more than "
                "its own replicates"
            )
