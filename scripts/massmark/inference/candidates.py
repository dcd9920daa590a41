"""Ranking features by all lines of evidence (Stanford 2015, section 4.5)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import nan_mean
from massmark.inference.partners import find_partners
from massmark.io.features import FeatureMatrix

Record = dict[str, Any]

TIERS = ("strong", "significant", "one_group_only", "not_significant", "not_tested")
COLUMNS = (
    *("rank", "feature", "evidence", "contrast", "log2_fc", "p", "q", "detected_share"),
    *("detected_compare", "detected_against", "missing_group_q", "missing_batch_q"),
    *("imputed_log2_fc", "imputed_q", "stable_imputed"),
    *("recorrected_log2_fc", "recorrected_q", "stable_correction"),
    *("selection_frequency", "partner", "concerns"),
)

_FEW_MISSING = 0.1
_UPHELD_P, _UPHELD_SHARE = 0.05, 2 / 3
_TABLE_PPM = 10.0


@dataclass
class Evidence:
    """Rows of result tables. recorrected: the tests with the correction switched on, or off."""

    differential: list[Record]
    imputed: list[Record]
    recorrected: list[Record]
    missingness: list[Record]
    selection: list[Record]


def rank_candidates(
    matrix: FeatureMatrix, detected: Any, evidence: Evidence, settings: Settings
) -> list[Record]:
    """Return a row for each feature, in the contrast where its evidence is best.

    detected: (samples, features) of the tested samples. settings: `candidates`, with the `fdr`.
    """
    imputed, recorrected, missingness = (
        {(row["feature"], row["contrast"]): row for row in rows}
        for rows in (evidence.imputed, evidence.recorrected, evidence.missingness)
    )
    names = matrix.features["feature"]
    shares = dict(zip(names, nan_mean(detected * 1.0, 0).tolist(), strict=True))
    if matrix.notes["matrix"]["scale"] != "log2":
        settings = settings | {"min_fold_change": None}
    suspect = dict(zip(names, matrix.features.get("contaminant", []), strict=False))
    best: dict[str, Record] = {}
    for test in evidence.differential:
        feature, key = test["feature"], (test["feature"], test["contrast"])
        absence = missingness.get(key, {})
        row = {name: test[name] for name in ("feature", "contrast", "log2_fc", "p", "q")}
        row |= {name: absence.get(name) for name in ("detected_compare", "detected_against")}
        row |= {
            "detected_share": shares[feature],
            "missing_group_p": absence.get("p"),
            "missing_group_q": absence.get("q"),
            "missing_batch_q": missingness.get((feature, ""), {}).get("q"),
        }
        for prefix, other in (("imputed", imputed), ("recorrected", recorrected)):
            row |= {
                f"{prefix}_{name}": other.get(key, {}).get(name) for name in ("log2_fc", "p", "q")
            }
        row["contaminant"] = suspect.get(feature)
        _weigh(row, settings)
        if feature not in best or _order(row) < _order(best[feature]):
            best[feature] = row
    partners = dict(zip(names, _partners(matrix), strict=True))
    # Read backwards, the first classifier of the config has the last word.
    chosen = {row["feature"]: row["frequency"] for row in reversed(evidence.selection)}
    for feature, row in best.items():
        row["selection_frequency"] = chosen.get(feature)
    ranked = sorted(best.values(), key=_order)
    return [
        row | {"rank": rank, "partner": partners[row["feature"]]}
        for rank, row in enumerate(ranked, 1)
    ]


def _order(row: Record) -> tuple[int, float]:
    known = [row["p"], row["missing_group_p"] if row["by_presence"] or row["p"] is None else None]
    return TIERS.index(row["evidence"]), min((p for p in known if p is not None), default=1.0)


def _weigh(row: Record, settings: Settings) -> None:
    """Add the row's tier, its concerns, and whether each refit upholds it."""

    def below(name: str) -> bool:
        return row[name] is not None and row[name] < settings["fdr"]

    by_amount, by_presence, effect = below("q"), below("missing_group_q"), row["log2_fc"]
    for prefix, name in (("imputed", "stable_imputed"), ("recorrected", "stable_correction")):
        if by_amount and row[f"{prefix}_q"] is not None:
            share = row[f"{prefix}_log2_fc"] / effect
            holds = share > 0 and row[f"{prefix}_p"] < _UPHELD_P
            # Factors cost precision. An effect that they leave standing does not depend on them.
            holds |= prefix == "recorrected" and share >= _UPHELD_SHARE
            row[name] = "yes" if holds else "no"
    low, high = sorted([row["detected_compare"] or 0, row["detected_against"] or 0])
    switched = low <= _FEW_MISSING and high >= 0.75
    gappy = low < 1 - _FEW_MISSING and high > 0
    opposed = (
        by_amount
        and by_presence
        and (row["detected_compare"] - row["detected_against"]) * effect < 0
    )
    small = (
        by_amount
        and settings["min_fold_change"]
        and abs(effect) < math.log2(settings["min_fold_change"])
    )
    concerns = {
        "small change": small and not (by_presence and switched),
        "differs only in how often it is detected": by_presence and not by_amount and not switched,
        "often missing, for no known reason": by_amount and not by_presence and low < 0.5,
        "higher where it is detected less": opposed,
        "missing values follow the batch": gappy and below("missing_batch_q"),
        "possible contaminant": row["contaminant"],
        "lost after imputation": row.get("stable_imputed") == "no",
        "depends on the correction": row.get("stable_correction") == "no",
    }
    row["by_presence"] = by_presence or switched
    if by_amount or by_presence:
        row["concerns"] = "; ".join(name for name, holds in concerns.items() if holds)
        row["evidence"] = "significant" if row["concerns"] else "strong"
    else:
        row["evidence"] = (
            "one_group_only"
            if switched
            else "not_tested"
            if row["p"] is None
            else "not_significant"
        )


def _partners(matrix: FeatureMatrix) -> list[str]:
    names = matrix.features["feature"]
    if "mz" not in matrix.features:
        return [""] * len(names)
    mz, times = (
        np.array(matrix.features[k], float) if k in matrix.features else None
        for k in ("mz", "rt_s")
    )
    ppm = matrix.notes["align"]["tolerance_ppm"][1] / 2 if "align" in matrix.notes else _TABLE_PPM
    found = find_partners(np.asarray(mz), times, matrix.values, ppm)
    partners = [f"{each[1]} of {names[each[0]]}" if each else "" for each in found]
    for place, isotope in enumerate(matrix.features.get("isotope", [])):
        if isotope:
            partners[place] = f"isotope +{isotope} of {matrix.features['envelope'][place]}"
    return partners
