"""From raw quantities to a complete matrix, with every step learned from the training rows."""

from dataclasses import dataclass, replace

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.classification.cohort import Cohort
from massmark.io.design import Design
from massmark.matrix import impute
from massmark.matrix.learned import State
from massmark.matrix.prepare import Preparation
from massmark.unwanted.correction import Correction, fit_correction


@dataclass
class FeatureSteps:
    """common: which of the prepared features go on. imputation: its settings; state: what it learned."""

    preparation: Preparation
    correction: Correction | None
    common: Array
    imputation: Settings
    state: State

    @property
    def columns(self) -> Array:
        """The raw features that the columns of the result stand for."""
        return np.flatnonzero(self.preparation.dropped == "")[self.common]

    def _incomplete(self, prepared: Array, design: Design) -> Array:
        corrected = self.correction.apply(prepared, design.batch) if self.correction else prepared
        return corrected[:, self.common]

    def apply(self, values: Array, design: Design) -> Array:
        """Return the rows without gaps. Of `design`, only the batch and the run order are read."""
        incomplete = self._incomplete(self.preparation.apply(values, design), design)
        return impute.METHODS[self.imputation["method"]].apply(
            incomplete, self.state, self.imputation
        )

    def specimens(self, cohort: Cohort, rows: Array) -> tuple[Array, Array]:
        """Return the mean of each specimen among the rows, and the specimens' codes."""
        complete = self.apply(cohort.values[rows], cohort.design.take(rows))
        units, index = np.unique(cohort.design.units[rows], return_inverse=True)
        return group_means(complete, index, len(units)), units

    @classmethod
    def fit(cls, cohort: Cohort, train: Array) -> "FeatureSteps":
        """Learn from the `train` rows and the pooled QC. Nothing else is read."""
        settings, known = cohort.settings, train | cohort.design.is_qc
        design, own = cohort.design.take(known), train[known]
        preparation = Preparation.fit(cohort.values[known], design, settings["matrix"])
        prepared, kept = preparation.apply(cohort.values[known], design), preparation.dropped == ""
        correction = None
        if settings["unwanted"]["method"] != "none":
            # A new sample's covariates are unknown, so none is allowed for.
            plain = replace(design, roles=design.roles | {"covariates": []})
            names = [name for name, keep in zip(cohort.features, kept, strict=True) if keep]
            correction = fit_correction(
                prepared, plain, names, settings["unwanted"] | {"seed": settings["seed"]}
            )[0]
        shares = group_means(
            cohort.detected[train][:, kept] * 1.0, design.level_codes[own], len(design.levels)
        )
        best = np.fmax.reduce(shares, axis=0) * ~np.isnan(prepared[own]).all(axis=0)
        common = (best > 0) & (best >= min(settings["min_detected_share"], best.max(initial=0)))
        imputation = settings["matrix"]["impute"] | {"seed": settings["seed"]}
        self = cls(preparation, correction, common, imputation, {})
        incomplete = self._incomplete(prepared[own], design.take(own))
        self.state = impute.METHODS[imputation["method"]].fit(incomplete, imputation)
        return self
