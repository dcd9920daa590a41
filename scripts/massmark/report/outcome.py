"""Everything that one scenario produced, as the report reads it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import read_json, read_records
from massmark.qc.judge import MEASURES
from massmark.report.parts import short_labels
from massmark.report.shown import Records, Shown

_CLASSIFIED = ("subjects", "confusion", "selection", "replicates", "batch")
_SCORES = (
    *("estimate", "low", "high", "split_mean", "permutation_p", "share_wrong", "subjects"),
    *("frequency", "replicates", "error"),
)
_PREDICTED = ("probability", "predicted", "samples")
_CANDIDATE_NUMBERS = (
    *("rank", "log2_fc", "q", "detected_share", "detected_compare", "detected_against"),
    *("missing_group_q", "imputed_log2_fc", "selection_frequency"),
)


@dataclass
class Outcome(Shown):
    """inference, classification: each stage's notes. pictures: the front end's, if it has any."""

    design: Design
    matrix: FeatureMatrix
    samples: Records
    differential: Records
    inference: dict[str, Any]
    performance: Records
    classification: dict[str, Any]
    pictures: dict[str, Any] | None
    variance: Records
    structures: Records
    candidates: Records
    unwanted: dict[str, Any] | None
    corrected: Array | None
    classified: dict[str, Records]
    predictions: Records
    chromatograms: dict[str, Any] | None

    @classmethod
    def load(cls, files: Any, task: Settings) -> "Outcome":
        paths = task["tables"]
        predictions = paths.get("predictions.tsv")
        return cls(
            settings=task["settings"],
            notices=task["notices"],
            design=Design.load(files.design),
            matrix=FeatureMatrix.load(files.matrix),
            samples=read_records(files.samples, MEASURES),
            differential=read_records(
                files.differential, ("log2_fc", "se", "df", "p", "q", "low", "high")
            ),
            inference=read_json(files.inference),
            performance=read_records(paths["classification/performance.tsv"], _SCORES),
            classification=read_json(files.classification),
            variance=read_records(files.variance, ["variance"]),
            structures=read_records(files.structures, ["aic", "bic"]),
            candidates=read_records(files.candidates, _CANDIDATE_NUMBERS),
            unwanted=read_json(files.unwanted) if files.unwanted else None,
            corrected=FeatureMatrix.load(files.corrected).values if files.corrected else None,
            classified={
                name: read_records(paths[f"classification/{name}.tsv"], _SCORES)
                for name in _CLASSIFIED
            },
            predictions=read_records(predictions, _PREDICTED) if predictions else [],
            paths=paths,
            chromatograms=read_json(files.chromatograms) if files.chromatograms else None,
            pictures=read_json(files.pictures) if files.pictures else None,
        )

    @cached_property
    def _labels(self) -> dict[str, str]:
        described = self.matrix.features
        return short_labels(described["feature"], described.get("gene"))

    def label(self, feature: str) -> str:
        """Return a name short enough for a figure."""
        return self._labels.get(feature, feature)

    @property
    def usable(self) -> Array:
        return np.array([record["status"] != "excluded" for record in self.samples])

    @property
    def groups(self) -> list[str]:
        """Every group, in the order that gives each its colour."""
        return [*self.design.levels, *self.design.roles["qc_groups"]]

    @property
    def fdr(self) -> float:
        return float(self.settings["inference"]["fdr"])

    @property
    def value_name(self) -> str:
        return {"log2": "log2 value", "linear": "value", "score": "fuzzy score"}[
            self.matrix.notes["matrix"]["scale"]
        ]

    @property
    def effect_name(self) -> str:
        is_log = self.matrix.notes["matrix"]["scale"] == "log2"
        if outcome := self.design.roles["outcome"]:
            return f"{'log2 change' if is_log else 'change'} per unit of {outcome}"
        return "log2 fold change" if is_log else "difference"

    def tested(self) -> dict[str, Records]:
        """Return each contrast's tested features, the most significant first."""
        tests: dict[str, Records] = {record["contrast"]: [] for record in self.differential}
        for record in sorted(
            (r for r in self.differential if r["p"] is not None), key=lambda r: r["p"]
        ):
            tests[record["contrast"]].append(record)
        return tests
