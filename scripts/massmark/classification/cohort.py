"""The samples that classifiers work on, with the classes in place of the groups."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.io.design import Design, codes
from massmark.io.features import FeatureMatrix
from massmark.io.status import read_usable
from massmark.io.support import as_classes, why_no_classification
from massmark.matrix.prepare import in_blanks, resolve


@dataclass
class Cohort:
    """values, detected: (samples, features). design: also holds the pooled QC, which is never scored.

    settings: `classification`, with `matrix`, `unwanted` and `seed`.
    """

    values: Array
    detected: Array
    features: list[str]
    design: Design
    settings: Settings

    @classmethod
    def of(cls, raw: FeatureMatrix, usable: Array, design: Design, settings: Settings) -> "Cohort":
        background = in_blanks(raw.values, design, usable, settings["matrix"]["filter"])
        design, kept = as_classes(design, dict(settings["classes"]), usable)
        values = np.where(background, np.nan, raw.values[kept])
        matrix = resolve(raw.values[usable], "table" in raw.notes, settings["matrix"])[0]
        detected = ~np.isnan(values) & ~raw.filled[kept]
        return cls(values, detected, raw.features["feature"], design, settings | {"matrix": matrix})

    @classmethod
    def load(cls, files: Any, settings: Settings) -> "Cohort":
        raw, design = FeatureMatrix.load(files.features), Design.load(files.design)
        return cls.of(raw, read_usable(files.samples), design, settings)

    @property
    def obstacle(self) -> str | None:
        return why_no_classification(self.design, self.settings)

    @property
    def is_continuous(self) -> bool:
        return bool(self.design.roles["outcome"])

    @property
    def n_classes(self) -> int:
        return 1 if self.is_continuous else len(self.design.levels)

    @property
    def scored(self) -> Array:
        return ~self.design.is_qc

    @property
    def truth(self) -> Array:
        """Each row's class, or its outcome."""
        return (
            np.array(self.design.role("outcome"), float)
            if self.is_continuous
            else self.design.level_codes
        )

    @property
    def subjects(self) -> Array:
        return codes(self.design.subject)

    @property
    def first_rows(self) -> Array:
        """The first row of each specimen."""
        return np.unique(self.design.units, return_index=True)[1]

    @property
    def averaged(self) -> Array:
        """Codes of the rows that are averaged into one before a classifier sees them."""
        return averaging_codes(self.design, self.settings["average"])

    def permuted(self, number: int) -> "Cohort":
        rng = np.random.default_rng([self.settings["seed"], 2, number])
        return replace(self, design=self.design.shuffled(rng))


def averaging_codes(design: Design, level: str) -> Array:
    """`level` is subject, none, or one of the replicate levels."""
    if level == "none":
        return np.arange(len(design.samples))
    replicates = design.roles["replicates"]
    inner = replicates[: replicates.index(level) + 1] if level in replicates else []
    return codes(zip(design.units.tolist(), *(design.columns[name] for name in inner), strict=True))
