"""Logistic regression by generalised estimating equations (Liang & Zeger 1986), for many features.

The working correlation within a subject is exchangeable, and is estimated as in geepack.
"""

from dataclasses import dataclass

import numpy as np

from massmark.arrays import Array

_CELLS = 2_000_000
_MOST_ITERATIONS = 40
_LARGEST_LOG_ODDS = 18.0


@dataclass
class Gee:
    """estimate: (features, p). robust: the sandwich covariance. corrected: that for few subjects."""

    estimate: Array
    robust: Array
    corrected: Array
    converged: Array


def fit_gee(y: Array, used: Array, x: Array, subjects: Array) -> Gee:
    """Fit (features, samples) 0/1 values on (samples, p) regressors, from the `used` cells only."""
    order = np.argsort(subjects, kind="stable")
    starts = np.flatnonzero(np.diff(subjects[order], prepend=-1))
    step = max(1, _CELLS // x.size)
    parts = [
        _fit(
            y[first : first + step, order],
            used[first : first + step, order] * 1.0,
            x[order],
            starts,
        )
        for first in range(0, max(len(y), 1), step)
    ]
    return Gee(*map(np.concatenate, zip(*parts, strict=True)))


def _fit(y: Array, used: Array, x: Array, starts: Array) -> tuple[Array, Array, Array, Array]:
    def by_subject(values: Array) -> Array:
        return np.add.reduceat(values, starts, axis=-1) if len(starts) < len(x) else values

    sizes = by_subject(used)
    pairs = np.maximum(np.sum(sizes * (sizes - 1), axis=1), 1)
    lowest = -0.95 / np.maximum(sizes.max(axis=1, initial=0) - 1, 1)
    estimate, ridge = np.zeros((len(y), x.shape[1])), 1e-8 * np.eye(x.shape[1])
    settled = np.zeros(len(y), bool)
    for iteration in range(_MOST_ITERATIONS):
        linear = np.clip(estimate @ x.T, -30, 30)
        mean = 1 / (1 + np.exp(-linear))
        sd = np.sqrt(mean * (1 - mean))
        residuals = (y - mean) / sd * used
        totals, squares = by_subject(residuals), np.sum(residuals**2, axis=1)
        scale = np.maximum(squares / np.maximum(used.sum(axis=1), 1), 1e-12)
        correlation = np.clip((np.sum(totals**2, axis=1) - squares) / pairs / scale, lowest, 0.99)
        correlation *= iteration >= 3  # the first steps are those of independence
        # The inverse of an exchangeable correlation matrix is proportional to I - shrink·J.
        shrink = correlation[:, None] / (1 + np.maximum(sizes - 1, 0) * correlation[:, None])
        weighted = (sd * used)[:, None, :] * x.T
        sums = by_subject(weighted)
        shrunken = sums * shrink[:, None, :]
        information = weighted @ weighted.swapaxes(1, 2) - shrunken @ sums.swapaxes(1, 2)
        scores = by_subject(weighted * residuals[:, None, :]) - shrunken * totals[:, None, :]
        inverse = np.linalg.inv(information + ridge)
        change = (inverse @ scores.sum(axis=2, keepdims=True))[..., 0]
        settled |= (np.abs(change @ x.T * used).max(axis=1) < 1e-6) & (iteration >= 3)
        diverged = np.abs(linear * used).max(axis=1) > _LARGEST_LOG_ODDS
        if (settled | diverged).all():
            break
        estimate += np.clip(change, -3, 3) * ~(settled | diverged)[:, None]
    influence = inverse @ scores
    # Mancl & DeRouen 2001, with each subject's leverage taken along its own mean.
    leverage = np.sum(sums * (inverse @ sums), axis=1) * (1 - shrink * sizes) / np.maximum(sizes, 1)
    inflated = influence / (1 - np.clip(leverage, 0, 0.9))[:, None, :]
    robust, corrected = (each @ each.swapaxes(1, 2) for each in (influence, inflated))
    # Subjects that happen to agree would otherwise give a variance below the model's own.
    model_based = inverse * (scale * (1 - correlation))[:, None, None]
    ratio = np.einsum("fij,fji->f", corrected, information) / np.einsum(
        "fij,fji->f", model_based, information
    ).clip(1e-12)
    corrected = np.where((ratio < 1)[:, None, None], model_based, corrected)
    return estimate, robust, corrected, settled & ~diverged
