"""What every method of finding factors starts from, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.unwanted.linear import residuals, span
from massmark.unwanted.rank import count_factors


@dataclass
class Problem:
    """values: (samples, features), centred and without gaps. The other arrays have a row per sample.

    nuisance, tested: the model's regressors. levels: codes of the nested units, outermost first.
    pools: the pooled QC samples' values, less their pool's mean.
    controls: which features the user holds to be unaffected by the groups, if any.
    """

    values: Array
    nuisance: Array
    tested: Array
    levels: list[Array]
    units: Array
    batches: Array
    pools: Array
    controls: Array | None

    @property
    def known(self) -> Array:
        return np.hstack([self.nuisance, self.tested])

    @property
    def room(self) -> int:
        """The most factors that still leave the tests half of their degrees of freedom."""
        return int(
            min((len(self.values) - span(self.known).shape[1]) // 2, self.values.shape[1] // 2)
        )

    def rank(self, settings: Settings) -> int:
        """Return the configured number of factors, or that in the residuals of the model."""
        wanted = settings["factors"]
        if wanted == "auto" and self.room:
            wanted = count_factors(
                residuals(self.values, self.known), self.known, self.levels, settings["seed"]
            )
        return min(wanted, self.room) if self.room else 0


@dataclass
class Factors:
    """scores: (samples, k). weights: how much each feature says about them, for scoring new samples."""

    scores: Array
    weights: Array


Finder = Callable[[Problem, Settings], Factors]
