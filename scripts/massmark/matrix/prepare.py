"""The chain from quantities to the analysed matrix: transform, drift, normalise and filter."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.io.design import Design
from massmark.matrix import normalise, transform
from massmark.matrix.drift import Drift, fit_drift, variation
from massmark.matrix.learned import State
from massmark.numeric.scale import BASES, looks_logged, positive_log2

_LOPSIDED = 2.5


def resolve(values: Array, from_table: bool, settings: Settings) -> tuple[Settings, list[str]]:
    """Return the `matrix` settings with the choices that `auto` stands for, and notices of them."""
    notices = []
    logged, method = settings["transform"]["already_logged"], settings["transform"]["method"]
    if logged == "auto":
        logged = "log2" if from_table and looks_logged(values) else "no"
        if logged != "no" and method != "none":
            notices.append(
                "The values look like logarithms already, and are taken as log2. If they are not, "
                "set matrix.transform.already_logged to no, ln or log10."
            )
    if method == "none" and logged == "no":
        notices.append("The values are not logged, so log2_fc holds a plain difference of means.")
    elif method != "none" and logged == "no" and (lost := np.count_nonzero(values < 0)):
        notices.append(f"{lost:,} values are negative. Those without a logarithm count as missing.")
    chosen = dict(settings["normalise"])
    if chosen["method"] == "auto":
        few = np.count_nonzero(~np.isnan(values).all(axis=0)) < normalise.LEAST_FEATURES
        signed = method == "none" and logged == "no" and (values <= 0).any()
        chosen["method"] = "none" if few or signed or method == "clr" else "median_ratio"
        if chosen["method"] != "none":
            logs = positive_log2(values) if logged == "no" else values
            if normalise.lopsidedness(logs) > _LOPSIDED:
                chosen["method"] = "stable_ratio"
    resolved = {
        "transform": settings["transform"] | {"already_logged": logged},
        "normalise": chosen,
    }
    return settings | resolved, notices


def in_blanks(values: Array, design: Design, usable: Array, limits: Settings) -> Array:
    """Mark the features that hardly rise above the blanks, even in the highest tenth of the samples."""
    if not design.is_blank.any():
        return np.zeros(values.shape[1], bool)
    amounts = np.nan_to_num(np.exp2(values) if looks_logged(values) else values)
    high = np.quantile(amounts[usable & ~design.is_qc], 0.9, axis=0)
    return high < limits["min_blank_ratio"] * amounts[design.is_blank].mean(axis=0)


@dataclass
class Preparation:
    """The chain as learned from some samples. settings: as `resolve` returns them.

    dropped: for each feature, why a filter leaves it out, or ''.
    """

    settings: Settings
    transform: State
    drift: Drift | None
    normalise: State
    dropped: Array
    qc_cv: Array

    @property
    def is_log(self) -> bool:
        """Whether the transformed values are log2."""
        chosen = self.settings["transform"]
        return chosen["method"] != "none" or chosen["already_logged"] != "no"

    @property
    def scale(self) -> str:
        is_score = self.settings["normalise"]["method"] == "gfs"
        return "score" if is_score else "log2" if self.is_log else "linear"

    def apply(self, values: Array, design: Design) -> Array:
        """Return the kept features of any samples, which `design` describes."""
        return self._normalised(self._corrected(values, design))[:, self.dropped == ""]

    def _unlogged(self, values: Array) -> Array:
        chosen = self.settings["transform"]
        if chosen["already_logged"] == "no" or chosen["method"] == "none":
            return values
        return BASES[chosen["already_logged"]] ** np.clip(values, -250, 250)

    def _transformed(self, values: Array) -> Array:
        chosen = self.settings["transform"]
        if chosen["method"] == "none" and self.is_log:
            return values * np.log2(BASES[chosen["already_logged"]])
        return transform.METHODS[chosen["method"]].apply(
            self._unlogged(values), self.transform, chosen
        )

    def _as_log(self, values: Array) -> Array:
        return values if self.is_log else positive_log2(values)

    def _corrected(self, values: Array, design: Design) -> Array:
        values = self._transformed(values)
        if self.drift is None:
            return values
        drift = self.drift.at(np.array(design.role("run_order")), np.array(design.batch))
        return values - drift if self.is_log else values / np.exp2(drift)

    def _normalised(self, values: Array) -> Array:
        chosen = self.settings["normalise"]
        if chosen["method"] == "none":
            return values
        logs = normalise.METHODS[chosen["method"]].apply(
            self._as_log(values), self.normalise, chosen
        )
        return np.where(values == 0, 0, np.exp2(logs)) if self.scale == "linear" else logs

    @classmethod
    def fit(cls, values: Array, design: Design, settings: Settings) -> "Preparation":
        """Learn from (samples, features) values. The groups serve only the detection filter."""
        nothing = np.full(values.shape[1], np.nan)
        self = cls(settings, {}, None, {}, np.full(values.shape[1], "", object), nothing)
        chosen, qc = settings["transform"], design.is_qc
        self.transform = transform.METHODS[chosen["method"]].fit(self._unlogged(values), chosen)
        if settings["drift"]["method"] != "none" and qc.any():
            order, batch = np.array(design.role("run_order")), np.array(design.batch)
            logs = self._as_log(self._transformed(values[qc]))
            self.drift = fit_drift(logs, order[qc], batch[qc], settings["drift"])
        corrected, chosen = self._corrected(values, design), settings["normalise"]
        self.normalise = normalise.METHODS[chosen["method"]].fit(self._as_log(corrected), chosen)
        self.qc_cv = variation(self._normalised(corrected[qc]), self.scale == "log2")
        self._filter(~np.isnan(corrected), design)
        return self

    def _filter(self, seen: Array, design: Design) -> None:
        limits = self.settings["filter"]
        if limits["max_qc_cv"]:
            self.dropped[self.qc_cv > limits["max_qc_cv"]] = "varies too much in the pooled QC"
            self.dropped[np.isnan(self.qc_cv)] = "under three values in the pooled QC"
        if limits["min_detected_share"]:
            study = ~design.is_qc
            shares = group_means(seen[study] * 1.0, design.level_codes[study], len(design.levels))
            rare = np.fmax.reduce(shares, axis=0) < limits["min_detected_share"] - 1e-9
            self.dropped[rare] = "detected too seldom in every group"

    def notes(self) -> dict[str, Any]:
        """Return what was chosen, for the report."""
        return {
            "scale": self.scale,
            "already_logged": self.settings["transform"]["already_logged"],
            "shift": self.transform.get("shift"),
            "normalise": self.settings["normalise"]["method"],
            "drift_span": self.drift.span if self.drift else None,
            "dropped": int(np.count_nonzero(self.dropped != "")),
        }
