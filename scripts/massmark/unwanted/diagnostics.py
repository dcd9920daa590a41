"""What a matrix looks like before and after a correction."""

from typing import Any

import numpy as np

from massmark.arrays import Array, group_means, nan_mean, nan_median, spread_evenly
from massmark.io.design import Design, codes
from massmark.unwanted.linear import residuals

_MOST_FEATURES = 2000


def replicate_sd(values: Array, sets: Array) -> Array:
    """Return each feature's pooled SD within sets of replicates; NaN if it has none."""
    size = int(sets.max(initial=0)) + 1
    within = values - group_means(values, sets, size)[sets]
    df = (~np.isnan(values)).sum(axis=0) - (~np.isnan(group_means(values, sets, size))).sum(axis=0)
    return np.sqrt(np.nansum(within**2, axis=0) / np.where(df > 0, df, np.nan))


def variance_by_source(values: Array, design: Design) -> dict[str, float]:
    """Return the mean share of a feature's variance that each source adds to those before it."""
    rest = np.nan_to_num(values - nan_mean(values, 0))
    rest = rest[:, rest.any(axis=0)]
    rest /= np.linalg.norm(rest, axis=0)
    roles, regressors, left, shares = design.roles, np.ones((len(rest), 1)), 1.0, {}
    for name in filter(None, (roles["outcome"] or roles["group"], roles["batch"])):
        regressors = np.hstack([regressors, design.encode(name)])
        now = np.sum(residuals(rest, regressors) ** 2) / max(rest.shape[1], 1)
        shares[name], left = left - now, now
    if design.nesting():
        subjects = codes(design.subject)
        both = np.hstack([regressors, rest])
        within = both - group_means(both, subjects, int(subjects.max()) + 1)[subjects]
        fixed = np.where(
            np.abs(within[:, : regressors.shape[1]]) > 1e-9, within[:, : regressors.shape[1]], 0
        )
        now = np.sum(residuals(within[:, regressors.shape[1] :], fixed) ** 2) / max(
            rest.shape[1], 1
        )
        shares[roles["subject"]], left = left - now, now
    return shares | {"residual": left}


def describe(values: Array, design: Design) -> dict[str, Any]:
    """Summarise the samples of `design` on up to 2,000 of the commoner features."""
    seen = (~np.isnan(values)).mean(axis=0)
    common = np.flatnonzero(seen >= min(0.5, np.median(seen)))
    values = values[:, common[spread_evenly(len(common), _MOST_FEATURES)]]
    relative = np.sort(values - nan_median(values, 0), axis=1)
    counts = (~np.isnan(relative)).sum(axis=1, keepdims=True)
    quartiles = np.take_along_axis(
        relative, (np.maximum(counts - 1, 0) * [0.25, 0.5, 0.75]).round().astype(int), 1
    )
    sets = codes(
        group if qc else unit
        for group, qc, unit in zip(design.group, design.is_qc, design.units.tolist(), strict=True)
    )
    study = design.testable
    return {
        "relative": quartiles.T,
        "sources": variance_by_source(values[study], design.take(study)),
        "replicate_sd": replicate_sd(values, sets),
    }
