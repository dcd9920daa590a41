"""Comparing random structures by AIC and BIC (Stanford 2015, section 4.2)."""

import numpy as np

from massmark.arrays import Array
from massmark.inference.model import Model
from massmark.inference.reml import Reml
from massmark.inference.tables import Table, stack

COLUMNS = ("feature", "random", "aic", "bic")


def structure_table(features: list[str], values: Array, model: Model, threads: int = 1) -> Table:
    """Fit the model with none of its random factors, with the first, the first two, and so on.

    The criteria come from the restricted likelihood, as lme4's do; the fixed effects never change.
    """
    counts, names, parts = (~np.isnan(values)).sum(axis=0), list(model.random), []
    for depth in range(len(names) + 1):
        random = [model.random[name] for name in names[:depth]]
        fits = Reml(model.nuisance, model.tested, random, threads).fit(values)
        parameters = counts - fits.df + depth + 1
        criteria = (
            fits.criterion + cost * parameters for cost in (2, np.log(np.maximum(counts, 1)))
        )
        parts.append((features, ", ".join(names[:depth]) or "none", *criteria))
    return stack(COLUMNS, parts)
