"""What the jobs that test start from."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark.arrays import Array
from massmark.inference.model import Model, build_model
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.support import why_no_tests


@dataclass
class Tested:
    """The samples that enter tests. obstacle: why there can be none, if that is so."""

    matrix: FeatureMatrix
    rows: Array
    design: Design
    obstacle: str | None
    factors: Array

    @classmethod
    def load(cls, files: Any, min_subjects: int) -> "Tested":
        matrix, design = FeatureMatrix.load(files.matrix), Design.load(files.design)
        rows = design.testable & ~np.isnan(matrix.values).all(axis=1)
        factors = np.load(files.factors) if files.get("factors") else np.empty((len(rows), 0))
        design = design.take(rows)
        return cls(matrix, rows, design, why_no_tests(design, min_subjects), factors[rows])

    @property
    def features(self) -> list[str]:
        return self.matrix.features["feature"]

    @property
    def values(self) -> Array:
        return self.matrix.values[self.rows]

    @property
    def missing(self) -> Array:
        """A value that was re-measured was still not detected."""
        return np.isnan(self.values) | self.matrix.filled[self.rows]

    @property
    def model(self) -> Model:
        return build_model(self.design).adjusted_for(self.factors)
