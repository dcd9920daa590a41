"""Ridge logistic regression of two classes with a fixed offset, tuned by inner cross-validation."""

import numpy as np
from scipy.special import expit

from massmark.arrays import Array

_PRIOR_VARIANCES = (0.0, 0.5, 2.0, 8.0, 32.0, 128.0)
"""Of the features' part of the log odds. At 0 they have no say."""

_INTERCEPT_VARIANCE = 100.0


def fit_dual(kernel: Array, y: Array, offset: Array) -> Array:
    """Return a, for log odds of offset + kernel @ a, under a normal prior with that covariance."""
    dual = np.zeros(len(y))
    for _ in range(50):
        own = kernel @ dual
        p = expit(offset + own)
        weights = p * (1 - p)
        step = np.linalg.solve(np.eye(len(y)) + weights[:, None] * kernel, y - p - dual)
        change = np.abs(kernel @ step).max()
        dual += step / max(1, change / 4)
        if change < 1e-5:
            break
    return dual


def tuned_ridge(
    x: Array, y: Array, new: Array, offset: Array, folds: list[Array]
) -> tuple[Array, Array, float]:
    """Return the features' log odds for the rows, out of fold, and for the `new` ones; and the intercept."""
    inner, outer = x @ x.T / max(x.shape[1], 1), new @ x.T / max(x.shape[1], 1)
    trials = []
    for variance in _PRIOR_VARIANCES:
        part, whole = np.zeros((2, len(y)))
        for test in folds:
            dual = fit_dual(
                variance * inner[np.ix_(~test, ~test)] + _INTERCEPT_VARIANCE,
                y[~test],
                offset[~test],
            )
            part[test] = variance * inner[np.ix_(test, ~test)] @ dual
            whole[test] = offset[test] + part[test] + _INTERCEPT_VARIANCE * dual.sum()
        trials.append((np.sum(np.logaddexp(0, whole) - y * whole), variance, part))
    _, variance, part = min(trials, key=lambda trial: trial[:2])
    dual = fit_dual(variance * inner + _INTERCEPT_VARIANCE, y, offset)
    return part, variance * outer @ dual, float(_INTERCEPT_VARIANCE * dual.sum())
