"""Least squares on all features at once."""

import numpy as np

from massmark.arrays import Array, group_means, nan_mean


def span(regressors: Array) -> Array:
    """Return an orthonormal basis of the columns."""
    scaled = regressors / np.maximum(np.linalg.norm(regressors, axis=0), 1e-300)
    basis, singular, _ = np.linalg.svd(scaled, full_matrices=False)
    return basis[:, singular > 1e-7]


def residuals(values: Array, regressors: Array) -> Array:
    basis = span(regressors)
    return values - basis @ (basis.T @ values)


def f_test(values: Array, full: Array, reduced: Array) -> Array:
    """Return each column's p-value for what `full` adds to `reduced`."""
    from scipy.special import fdtrc

    ranks = [span(each).shape[1] for each in (full, reduced)]
    left, before = (np.sum(residuals(values, each) ** 2, axis=0) for each in (full, reduced))
    added, df = max(ranks[0] - ranks[1], 1), max(len(values) - ranks[0], 1)
    return fdtrc(added, df, np.maximum(before - left, 0) / added / np.maximum(left / df, 1e-300))


def regress(values: Array, regressors: Array) -> Array:
    """Return (regressors, features) coefficients from each feature's observed values.

    What a feature's values leave undetermined takes the solution of least norm.
    """
    seen, known = ~np.isnan(values), np.nan_to_num(values)
    coefficients = np.linalg.lstsq(regressors, known, rcond=1e-8)[0]
    gappy = np.flatnonzero(~seen.all(axis=0))
    for features in np.array_split(gappy, 1 + len(gappy) * regressors.size // 4_000_000):
        normal = (seen.T[features, None, :] * regressors.T) @ regressors
        right = (regressors.T @ known[:, features]).T[..., None]
        coefficients[:, features] = (np.linalg.pinv(normal, 1e-10, hermitian=True) @ right)[
            ..., 0
        ].T
    return coefficients


def regress_replicated(values: Array, regressors: Array, units: Array) -> Array:
    """Generalised least squares with a random effect for each unit, at the typical feature's ratio.

    Without it, a regressor would take up whatever differences between subjects it happens to fit.
    """
    sizes = np.bincount(units)
    coefficients = regress(values, regressors)
    if len(sizes) == len(units):
        return coefficients

    def means(matrix: Array) -> Array:
        return group_means(matrix, units, len(sizes))[units]

    rest = values - regressors @ coefficients
    within = (
        np.nanmedian(nan_mean((rest - means(rest)) ** 2, 0))
        * len(units)
        / (len(units) - len(sizes))
    )
    ratio = np.clip(np.nanmedian(nan_mean(rest**2, 0)) / max(within, 1e-12) - 1, 0, 1e3)
    share = (1 - 1 / np.sqrt(1 + sizes * ratio))[units, None]
    # A gap would leave a unit's mean value and its mean regressors resting on different rows.
    filled = np.where(np.isnan(values), regressors @ coefficients + means(rest), values)
    whitened = np.where(np.isnan(values), np.nan, filled - share * means(filled))
    return regress(whitened, regressors - share * means(regressors))
