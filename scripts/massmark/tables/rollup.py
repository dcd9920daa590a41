"""Rolling a table's peptides or fragments up to proteins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean, nan_median
from massmark.errors import InputError
from massmark.io.bundle import Bundle
from massmark.io.design import codes
from massmark.io.features import FeatureMatrix
from massmark.job import progress
from massmark.numeric.scale import BASES, positive_log2
from massmark.tables.grouping import assign_proteins
from massmark.tables.summaries import METHODS, total

DEFAULT_METHOD = "median_polish"

_BATCH_CELLS = 500_000


@dataclass
class Rollup(Bundle):
    """What was learned. For each of the `items`, its target's place and its log2 offset from it.

    logged: `no`, or the table's logarithm. The method `none` has no items.
    """

    method: str
    logged: str
    items: list[str]
    target: Array
    offsets: Array

    def to_log2(self, values: Array) -> Array:
        return (
            positive_log2(values) if self.logged == "no" else values * np.log2(BASES[self.logged])
        )

    def from_log2(self, logs: Array) -> Array:
        return np.exp2(logs) if self.logged == "no" else logs / np.log2(BASES[self.logged])

    def batches(self, logs: Array) -> list[tuple[Array, Array]]:
        """Return (targets, their (targets, n) items), for targets with equally many items."""
        order, sizes = np.argsort(self.target, kind="stable"), np.bincount(self.target)
        starts, found = np.cumsum(sizes) - sizes, []
        for size in np.unique(sizes):
            targets = np.flatnonzero(sizes == size)
            parts = min(len(targets), 1 + len(targets) * size * len(logs) // _BATCH_CELLS)
            for part in np.array_split(targets, parts):
                found.append((part, order[starts[part, None] + np.arange(size)]))
        return found

    def apply(self, values: Array) -> Array:
        """Roll up new (samples, items) values, each sample by itself."""
        logs = self.to_log2(values) - self.offsets
        result = np.empty((len(values), self.target.max() + 1))
        for targets, items in self.batches(logs):
            y = logs.T[items]
            if self.method == "top_n":
                result[:, targets] = np.log2(nan_mean(np.exp2(y), 1)).T
            else:
                result[:, targets] = (
                    total(y, {})[0] if self.method == "sum" else nan_median(y, 1)
                ).T
        return self.from_log2(result)


def with_proteins(raw: FeatureMatrix) -> FeatureMatrix:
    """Replace the lists of proteins by each row's `protein`, and whether it is `shared`."""
    if not raw.features.keys() & {"protein", "proteins"}:
        return raw
    protein, shared = assign_proteins(raw.features)
    rest = {key: cells for key, cells in raw.features.items() if key != "proteins"}
    return replace(raw, features=rest | {"protein": protein, "shared": shared})


def roll_up(raw: FeatureMatrix, settings: Settings) -> tuple[FeatureMatrix, Rollup]:
    """`settings` are `rollup`, with the matrix's `already_logged`."""
    level, method, logged = settings["level"], settings["method"], settings["already_logged"]
    if logged == "auto":
        logged = "log2" if raw.notes["table"]["looks_logged"] else "no"
    if level not in raw.features and (method not in ("auto", "none") or level == "peptide"):
        raise InputError(
            f"{raw.notes['table']['settings']['table']}: it has no rows to roll up to a {level}. Give "
            "a table of peptides, with input.protein_column or input.protein_pattern if it is plain, "
            "or remove the section 'rollup'."
        )
    if method == "none" or level not in raw.features:
        return raw, Rollup("none", logged, [], np.empty(0, np.intp), np.empty(0))
    method, features = DEFAULT_METHOD if method == "auto" else method, raw.features
    rows, left_out = _usable(raw, settings)
    target = codes(features[level][row] for row in rows)
    learned = Rollup(
        method, logged, [features["feature"][r] for r in rows], target, np.zeros(len(rows))
    )
    logs = learned.to_log2(raw.values[:, rows])
    values, batches = np.empty((len(logs), target.max() + 1)), learned.batches(logs)
    for targets, items in progress(batches, len(batches), "rolling up"):
        summary, learned.offsets[items] = METHODS[method](logs.T[items], settings)
        values[:, targets] = learned.from_log2(summary.T)
    notes = {"method": method, "level": level, "rows": len(rows), "left_out": left_out}
    described = dict(_describe(features, rows, target, level))
    filled = np.zeros(values.shape, bool)
    return FeatureMatrix(
        values, filled, described, raw.samples, raw.notes | {"rollup": notes}
    ), learned


def _usable(raw: FeatureMatrix, settings: Settings) -> tuple[Array, dict[str, int]]:
    """Return the rows to roll up, and how many were left out for each reason."""
    features, level = raw.features, settings["level"]
    refused = {
        f"no {level} of its own": np.array([not name for name in features[level]]),
        "no value in the sheet's samples": np.isnan(raw.values).all(axis=0),
    }
    if level == "protein" and settings["shared"] == "drop":
        refused["shared between proteins"] = np.array(features["shared"])
    if level == "protein" and settings["min_peptides"] > 1:
        target, rows = (
            codes(features[level]),
            np.flatnonzero(~np.any(list(refused.values()), axis=0)),
        )
        counts = _peptide_counts(features, rows, target[rows], target.max() + 1)
        refused["its protein has too few peptides"] = counts[target] < settings["min_peptides"]
    kept, left_out = np.ones(raw.values.shape[1], bool), {}
    for reason, marked in refused.items():
        left_out[reason] = int(np.sum(marked & kept))
        kept &= ~marked
    if not kept.any():
        raise InputError("no row is left to roll up. Check rollup.shared and rollup.min_peptides.")
    return np.flatnonzero(kept), left_out


def _peptide_counts(features: dict[str, list[Any]], rows: Array, target: Array, size: int) -> Array:
    peptides = features.get("peptide", features["feature"])
    pairs = set(zip(target.tolist(), (peptides[row] for row in rows), strict=True))
    return np.bincount(np.array([each for each, _ in pairs], np.intp), minlength=size)


def _describe(
    features: dict[str, list[Any]], rows: Array, target: Array, level: str
) -> Iterator[tuple[str, list[Any]]]:
    first = rows[np.unique(target, return_index=True)[1]]
    yield "feature", [features[level][row] for row in first]
    for key in ("protein", "gene", "name", "contaminant"):
        if key in features and key != level:
            yield key, [features[key][row] for row in first]
    if level == "protein":
        yield "peptides", _peptide_counts(features, rows, target, len(first)).tolist()
