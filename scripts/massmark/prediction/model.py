"""The final model: all that was learned, from the raw spectra to the class probabilities."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from massmark import Settings, __version__
from massmark.classification.cohort import Cohort
from massmark.classification.features import FeatureSteps
from massmark.classification.forms import Predictor
from massmark.errors import InputError
from massmark.io.tree import load_tree, save_tree
from massmark.matrix.prepare import Preparation
from massmark.prediction.novelty import Novelty
from massmark.unwanted.correction import Correction

FORMAT, FORMAT_VERSION = "massmark model", 1

_FINAL = 1_000_000_000
"""The final fit's number among the splits, for its random draws."""


@dataclass
class SavedModel:
    """front_end: `kind`, and what turns that kind of input into the raw `features`.

    layout: the sheet's `subject` and `replicates` columns, and the level to `average` at.
    classes: their names; for a continuous outcome, its own name alone.
    """

    front_end: dict[str, Any]
    features: list[str]
    layout: Settings
    classes: list[str]
    steps: FeatureSteps
    predictors: dict[str, Predictor]
    novelty: Novelty

    @classmethod
    def train(cls, cohort: Cohort, front_end: dict[str, Any]) -> "SavedModel":
        """Fit to all subjects, by the very procedure that cross-validation scored."""
        from massmark.classification.train import train_models

        rows, design = cohort.scored, cohort.design
        steps, predictors = train_models(cohort, rows, _FINAL)
        study = design.take(rows)
        complete, detected = (
            steps.apply(cohort.values[rows], study),
            cohort.detected[rows][:, steps.columns],
        )
        classes = np.zeros(len(complete), np.intp) if cohort.is_continuous else study.level_codes
        novelty = Novelty.fit(complete, detected, classes, cohort.subjects[rows])
        # New samples come from batches and runs of their own, of which these say nothing.
        steps.preparation.drift = None
        if correction := steps.correction:
            steps.correction = replace(
                correction,
                batches=[],
                shifts=correction.shifts[:0],
                stretches=correction.stretches[:0],
            )
        paired = len(set(study.subject)) < len(np.unique(study.units))
        layout = {
            "subject": None if paired else design.roles["subject"],
            "replicates": design.roles["replicates"],
            "average": cohort.settings["average"],
        }
        names = [design.roles["outcome"]] if cohort.is_continuous else design.levels
        return cls(front_end, cohort.features, layout, names, steps, predictors, novelty)

    def front_end_for(self, kind: str) -> dict[str, Any]:
        if (self.front_end["kind"] == "table") != (kind == "table"):
            advice = "a table. Set" if kind != "table" else "raw files. Remove"
            raise InputError(f"the model was trained on {advice} prediction.table.")
        return self.front_end

    def save(self, path: str | Path) -> None:
        correction = self.steps.correction
        steps = vars(self.steps) | {
            "preparation": vars(self.steps.preparation),
            "correction": correction and vars(correction),
        }
        predictors = {name: vars(each) for name, each in self.predictors.items()}
        content = vars(self) | {
            "steps": steps,
            "predictors": predictors,
            "novelty": vars(self.novelty),
        }
        save_tree(path, _header() | {"model": content})

    @classmethod
    def load(cls, path: str | Path) -> "SavedModel":
        stored = load_tree(path)
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise InputError(f"{path} is no massmark model. Name a study's results/main/model.zip.")
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} was saved by massmark {stored['massmark']}, in a newer format. Upgrade massmark."
            )
        if "model" not in stored:
            raise InputError(f"{path} holds no classifier: {stored['skipped']}.")
        content = stored["model"]
        steps, correction = content["steps"], content["steps"]["correction"]
        steps |= {
            "preparation": Preparation(**steps["preparation"]),
            "correction": correction and Correction(**correction),
        }
        predictors = {name: Predictor(**each) for name, each in content["predictors"].items()}
        return cls(
            **content
            | {
                "steps": FeatureSteps(**steps),
                "predictors": predictors,
                "novelty": Novelty(**content["novelty"]),
            }
        )


def _header() -> dict[str, Any]:
    return {"format": FORMAT, "format_version": FORMAT_VERSION, "massmark": __version__}


def save_no_model(path: str | Path, reason: str) -> None:
    """Write a file that says why a study has no model."""
    save_tree(path, _header() | {"skipped": reason})
