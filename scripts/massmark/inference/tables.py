"""The result tables of the tests."""

from typing import Any

import numpy as np
from scipy.special import stdtrit

from massmark.arrays import benjamini_hochberg
from massmark.inference.differential import Analysis
from massmark.inference.model import Model

Table = dict[str, Any]

DIFFERENTIAL = ("feature", "contrast", "log2_fc", "se", "df", "p", "q", "status", "low", "high")
OMNIBUS = ("feature", "f", "df_groups", "df", "p", "q", "status")
VARIANCE = ("feature", "component", "variance")


def stack(columns: tuple[str, ...], parts: list[tuple[Any, ...]]) -> Table:
    """Join parts, each with an array or one value for every column, into a long table."""
    blocks = [np.broadcast_arrays(*(np.asarray(each, object) for each in part)) for part in parts]
    return {
        name: [cell for block in blocks for cell in block[index].tolist()]
        for index, name in enumerate(columns)
    }


def differential_table(features: list[str], analysis: Analysis) -> Table:
    """q is adjusted within each contrast. `low` and `high` bound the 95% interval."""
    parts = []
    for name, test in analysis.tests.items():
        p, margin = test.p, stdtrit(test.df, 0.975) * test.se
        estimates = (test.estimate, test.se, test.df, p, benjamini_hochberg(p))
        bounds = (test.estimate - margin, test.estimate + margin)
        parts.append((features, name, *estimates, analysis.status[name], *bounds))
    return stack(DIFFERENTIAL, parts)


def omnibus_table(features: list[str], analysis: Analysis) -> Table:
    test = analysis.omnibus
    p, status = test.p, analysis.omnibus_status
    return stack(
        OMNIBUS, [(features, test.f, test.rank, test.df, p, benjamini_hochberg(p), status)]
    )


def variance_table(features: list[str], analysis: Analysis, model: Model) -> Table:
    residual = analysis.fits.variance
    variances = [*(analysis.fits.theta**2 * residual[:, None]).T, residual]
    names = [*model.random, "residual"]
    return stack(VARIANCE, [(features, *part) for part in zip(names, variances, strict=True)])
