"""Class probabilities for new subjects. No subject's result depends on any other's samples."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.classification.cohort import averaging_codes
from massmark.errors import InputError, suggest
from massmark.io.design import ONE_GROUP, Design, codes
from massmark.io.features import FeatureMatrix
from massmark.prediction.model import SavedModel

UNCERTAIN = "uncertain"


def headings(model: SavedModel) -> list[str]:
    middle = (
        ["predicted"]
        if len(model.classes) == 1
        else ["call", "probability", *(f"p_{name}" for name in model.classes)]
    )
    return ["subject", "classifier", *middle, "samples", "status", "warning"]


def new_design(
    samples: list[str], columns: dict[str, list[str]], model: SavedModel, subject: str | None
) -> Design:
    """Tie rows together by the training sheet's columns, where the new sheet has them. No label is read."""
    named = {heading.casefold(): cells for heading, cells in columns.items()}
    if subject and subject.casefold() not in named:
        raise InputError(
            f"prediction.samples has no column '{subject}', which prediction.subject names. "
            + suggest(subject, columns)
        )
    given = named.get((subject or model.layout["subject"] or "").casefold(), samples)
    kept = {name: named.get(name.casefold(), samples) for name in model.layout["replicates"]}
    kept["\n"] = [
        cell or sample for cell, sample in zip(given, samples, strict=True)
    ]  # a heading of no sheet
    roles = {"subject": "\n", "replicates": model.layout["replicates"], "qc_groups": []}
    return Design(samples, kept, roles, [ONE_GROUP])


def predict(
    model: SavedModel, raw: FeatureMatrix, design: Design, settings: Settings
) -> list[dict[str, Any]]:
    """Return the rows of predictions.tsv, for `raw` values of the model's own features."""
    detected = ~np.isnan(raw.values) & ~raw.filled
    faults = [
        record.get("error") or ("" if seen.any() else "none of the model's features was detected")
        for record, seen in zip(raw.samples, detected[:, model.steps.columns], strict=True)
    ]
    usable, units, records = np.array(faults) == "", design.units, []
    averaged = averaging_codes(design, model.layout["average"])
    for unit in range(int(units.max()) + 1):
        members = np.flatnonzero(units == unit)
        rows, notes = members[usable[members]], {row: faults[row] for row in members}
        predictions: dict[str, Array | None] = dict.fromkeys(model.predictors)
        if len(rows):
            complete = model.steps.apply(raw.values[rows], design.take(rows))
            notes |= zip(
                rows,
                model.novelty.warnings(complete, detected[rows][:, model.steps.columns]),
                strict=True,
            )
            for name, predictor in model.predictors.items():
                predictions[name] = predictor.predict_specimens(
                    complete, codes(averaged[rows].tolist()), units[rows]
                )[0]
        warning = "; ".join(f"{design.samples[row]}: {note}" for row, note in notes.items() if note)
        status = "excluded" if not len(rows) else "flagged" if warning else "ok"
        shared = {
            "subject": design.subject[members[0]],
            "samples": len(rows),
            "status": status,
            "warning": warning,
        }
        records += [
            shared | {"classifier": name} | _call(model, each, settings)
            for name, each in predictions.items()
        ]
    return records


def _call(model: SavedModel, predicted: Array | None, settings: Settings) -> dict[str, Any]:
    if predicted is None:
        return {}
    if len(model.classes) == 1:
        return {"predicted": predicted[0]}
    best = int(predicted.argmax())
    call = model.classes[best] if predicted[best] >= settings["min_probability"] else UNCERTAIN
    each = {f"p_{name}": p for name, p in zip(model.classes, predicted, strict=True)}
    return {"call": call, "probability": predicted[best]} | each
