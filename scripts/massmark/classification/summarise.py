"""The result tables of all splits together."""

from collections import Counter
from typing import Any

import numpy as np

from massmark.arrays import Array
from massmark.classification.cohort import Cohort
from massmark.classification.metrics import pool, score, with_intervals

Records = list[dict[str, Any]]

COLUMNS = {
    "performance": (
        "classifier",
        "metric",
        "estimate",
        "low",
        "high",
        "split_mean",
        "permutation_p",
    ),
    "subjects": ("classifier", "subject", "truth", "predicted", "times_tested", "share_wrong"),
    "confusion": ("classifier", "truth", "predicted", "subjects"),
    "selection": ("classifier", "feature", "frequency", "coefficient_5", "coefficient_95"),
    "replicates": ("classifier", "replicates", "error"),
    "batch": ("metric", "estimate", "low", "high"),
}


def headings(table: str, cohort: Cohort) -> tuple[str, ...]:
    wanted = table == "subjects" and not cohort.is_continuous
    return (*COLUMNS[table], *(f"p_{level}" for level in cohort.design.levels if wanted))


def summarise(
    cohort: Cohort, splits: Records, permutations: list[dict[str, float]]
) -> tuple[dict[str, Records], dict[str, Any]]:
    """Return the tables, and notes for the report. `permutations` begin with the true labels' scores."""
    tables: dict[str, Records] = {name: [] for name in COLUMNS}
    skipped = cohort.obstacle or (None if splits else "no split leaves enough subjects to train on")
    notes: dict[str, Any] = {
        "skipped": skipped,
        "classes": cohort.design.levels,
        "splits": len(splits),
        "models": {},
    }
    if skipped:
        return tables, notes
    first = np.unique(cohort.design.units, return_index=True)[1]
    truth, subjects, seed = cohort.truth[first], cohort.subjects[first], cohort.settings["seed"]
    for name in splits[0]["models"]:
        models = [split["models"][name] for split in splits]
        parts = [
            (np.array(split["units"]), np.array(split["models"][name]["predicted"]))
            for split in splits
        ]
        units, predicted = pool(parts)
        single = [score(own, truth[rows]) for rows, own in parts]
        found = {
            "performance": [
                dict(zip(("estimate", "low", "high"), values, strict=True))
                | {"metric": metric, "split_mean": _mean([each[metric] for each in single])}
                | _permutation_p(metric, [each[name] for each in permutations])
                for metric, values in with_intervals(
                    predicted, truth[units], subjects[units], seed
                ).items()
            ],
            "subjects": _subjects(cohort, first, parts),
            "selection": _selection(cohort.features, models),
            "replicates": _replicates(models),
        }
        if not cohort.is_continuous:
            pairs = Counter((row["truth"], row["predicted"]) for row in found["subjects"])
            levels = cohort.design.levels
            found["confusion"] = [
                {"truth": a, "predicted": b, "subjects": pairs[a, b]}
                for a in levels
                for b in levels
            ]
        for table, records in found.items():
            tables[table] += [record | {"classifier": name} for record in records]
        notes["models"][name] = {
            "features": np.quantile(
                [len(model["features"]) for model in models], [0.25, 0.5, 0.75], method="nearest"
            ),
            "parameters": Counter(_spelled(model["parameters"]) for model in models).most_common(1)[
                0
            ][0],
            "failed": sum("failed" in model["parameters"] for model in models),
        }
    if "batch" in splits[0]:
        units, predicted = pool(
            [(np.array(split["units"]), np.array(split["batch"])) for split in splits]
        )
        scores = with_intervals(predicted, truth[units], subjects[units], seed)
        tables["batch"] = [
            dict(zip(COLUMNS["batch"], (key, *each), strict=True)) for key, each in scores.items()
        ]
    notes["never_tested"] = len(np.unique(cohort.design.units[cohort.scored])) - len(units)
    return tables, notes


def _mean(values: list[float]) -> float | None:
    known = [value for value in values if not np.isnan(value)]
    return float(np.mean(known)) if known else None


def _spelled(parameters: dict[str, Any]) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in parameters.items() if name != "failed")


def _permutation_p(metric: str, scores: list[float]) -> dict[str, float]:
    if metric not in ("auc", "q2") or not scores:
        return {}
    return {"permutation_p": float(np.mean(np.array(scores, float) >= scores[0] - 1e-12))}


def _subjects(cohort: Cohort, first: Array, parts: list[tuple[Array, Array]]) -> Records:
    design, truth = cohort.design, cohort.truth[first]
    tested, wrong = np.zeros(len(first), int), np.zeros(len(first))
    for units, predicted in parts:
        tested[units] += 1
        wrong[units] += predicted.argmax(axis=1) != truth[units]
    records = []
    for unit, predicted in zip(*pool(parts), strict=True):
        record: dict[str, Any] = {
            "subject": design.subject[first[unit]],
            "times_tested": tested[unit],
        }
        if cohort.is_continuous:
            record |= {"truth": truth[unit], "predicted": predicted[0]}
        else:
            record |= {f"p_{level}": p for level, p in zip(design.levels, predicted, strict=True)}
            called = {
                "truth": design.levels[truth[unit]],
                "predicted": design.levels[predicted.argmax()],
            }
            record |= called | {"share_wrong": wrong[unit] / tested[unit]}
        records.append(record)
    return records


def _selection(features: list[str], models: Records) -> Records:
    chosen = np.concatenate([model["features"] for model in models]).astype(np.intp)
    counts, records = np.bincount(chosen, minlength=len(features)), []
    coefficients = np.concatenate([model.get("coefficients", []) for model in models])
    for feature in np.argsort(-counts, kind="stable"):
        record = {"feature": features[feature], "frequency": counts[feature] / len(models)}
        if len(coefficients) and counts[feature]:
            low, high = np.quantile(coefficients[chosen == feature], [0.05, 0.95])
            record |= {"coefficient_5": low, "coefficient_95": high}
        records.append(record)
    return records


def _replicates(models: Records) -> Records:
    """Splits can differ in how many replicates they have; a count that few have is left out."""
    rows = np.array([row for model in models for row in model.get("errors", [])]).reshape(-1, 3)
    counts = [
        count for count in np.unique(rows[:, 0]) if 2 * np.sum(rows[:, 0] == count) >= len(models)
    ]
    totals = {int(count): rows[rows[:, 0] == count].sum(axis=0) for count in counts}
    return [{"replicates": count, "error": total[2] / total[1]} for count, total in totals.items()]
