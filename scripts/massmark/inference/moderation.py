"""Empirical-Bayes moderation of variances (Smyth 2004), with a trend in intensity."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, polygamma

from massmark.arrays import Array

LEAST_FEATURES = 10


@dataclass
class Prior:
    """A scaled inverse chi-square with `df` degrees of freedom, around each feature's variance."""

    df: float
    variance: Array

    def posterior(self, variance: Array, df: Array) -> Array:
        if np.isinf(self.df):
            return np.where(np.isnan(variance), np.nan, self.variance)
        return (df * variance + self.df * self.variance) / (df + self.df)


def fit_prior(
    variance: Array, df: Array, intensity: Array | None, peptides: Array | None = None
) -> Prior | None:
    """Match the moments of the log variances, as limma's fitFDist does.

    The trend also follows the number of `peptides`, as in DEqMS (Zhu et al. 2020).
    Features with a NaN have no say. Nor have those with under one degree of freedom, which
    Satterthwaite's can be: the mean and variance of their logs are all but infinite.
    None means that there are too few to learn from.
    """
    known = ~np.isnan(variance) & (df > 1 - 1e-6)
    if known.sum() < LEAST_FEATURES:
        return None
    half = df[known] / 2
    floored = np.maximum(variance[known], 1e-5 * np.median(variance[known]))
    logs = np.log(floored) - digamma(half) + np.log(half)
    basis = np.ones((len(variance), 1))
    if intensity is not None:
        basis = _natural_spline(np.nan_to_num(intensity), intensity[known])
    if peptides is not None and known.sum() >= 5 * LEAST_FEATURES:
        counts = np.log(np.fmax(peptides, 1))
        basis = np.hstack([basis, _natural_spline(counts, counts[known])[:, 1:]])
    coefficients, _, rank, _ = np.linalg.lstsq(basis[known], logs, rcond=1e-10)
    centre = basis @ coefficients
    excess = np.sum((logs - centre[known]) ** 2) / (len(logs) - rank) - polygamma(1, half).mean()
    if excess > 0:
        half_prior = _inverse_trigamma(float(excess))
        return Prior(2 * half_prior, np.exp(centre + digamma(half_prior) - np.log(half_prior)))
    if intensity is None:
        return Prior(np.inf, np.full(len(variance), floored.mean()))
    return Prior(np.inf, np.exp(centre))


def _natural_spline(x: Array, known: Array) -> Array:
    """Return a natural cubic spline's basis, with the constant, on up to four quantile knots."""
    knots = np.unique(np.quantile(known, np.linspace(0, 1, 4 if len(known) >= 30 else 3)))
    x, knots = (np.subtract(each, knots[0]) / (np.ptp(knots) or 1) for each in (x, knots))
    cubes = np.maximum(x[:, None] - knots, 0) ** 3
    bends = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    return np.column_stack([np.ones(len(x)), x, bends[:, :-1] - bends[:, -1:]])


def _inverse_trigamma(value: float) -> float:
    """Newton's method on 1 / trigamma, which is nearly a straight line."""
    x = 0.5 + 1 / value
    for _ in range(50):
        trigamma = polygamma(1, x)
        step = trigamma * (1 - trigamma / value) / polygamma(2, x)
        x += step
        if abs(step) < 1e-10 * x:
            break
    return float(x)
