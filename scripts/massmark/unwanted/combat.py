"""ComBat: each batch's location and scale, shrunk by empirical Bayes (Johnson et al. 2007)."""

import numpy as np

from massmark.arrays import Array, nan_mean, nan_sd
from massmark.unwanted.linear import regress


def fit_combat(
    values: Array, batches: Array, protected: Array
) -> tuple[Array, Array, Array, Array]:
    """Return the features' grand means and the effects of the (samples, p) `protected` regressors,
    and each batch's (batches, features) shift and stretch, on the scale of the values."""
    member = (batches[:, None] == np.arange(batches.max() + 1)) * 1.0
    regressors, centre = np.hstack([member, protected]), nan_mean(values, 0)
    coefficients = regress(values - centre, regressors)
    effects = coefficients[member.shape[1] :]
    sizes = member.T @ ~np.isnan(values)
    mean = centre + np.sum(sizes * coefficients[: member.shape[1]], axis=0) / np.maximum(
        sizes.sum(axis=0), 1
    )
    sd = np.sqrt(nan_mean((values - centre - regressors @ coefficients) ** 2, 0))
    sd = np.where(sd > 1e-8, sd, np.nan)
    scaled = (values - mean - protected @ effects) / sd
    shifts, variances = np.array([_shrink(scaled[rows > 0]) for rows in member.T]).swapaxes(0, 1)
    return mean, effects, np.nan_to_num(shifts * sd), np.sqrt(variances)


def _shrink(scaled: Array) -> tuple[Array, Array]:
    """Return one batch's posterior means and variances, under normal and inverse gamma priors."""
    n, means, variances = (~np.isnan(scaled)).sum(axis=0), nan_mean(scaled, 0), nan_sd(scaled) ** 2
    known, spread = means[n > 0], variances[n > 1]
    if len(known) < 3:
        return np.nan_to_num(means), np.ones(len(n))
    centre, tau = known.mean(), known.var(ddof=1)
    has_scale = len(spread) >= 3 and spread.var() > 0
    ratio = spread.mean() ** 2 / spread.var(ddof=1) if has_scale else 0
    shift, variance = np.nan_to_num(means), np.ones(len(n))
    for _ in range(200):
        before = shift
        shift = (tau * n * np.nan_to_num(means) + variance * centre) / (tau * n + variance)
        if has_scale:
            squares = np.nansum((scaled - shift) ** 2, axis=0)
            variance = (squares / 2 + spread.mean() * (1 + ratio)) / (n / 2 + 1 + ratio)
        if np.abs(shift - before).max() < 1e-9:
            break
    return shift, variance
