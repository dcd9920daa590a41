"""Variance-stabilising normalisation (Huber et al. 2002).

Each sample's intensities y become arsinh(a + b y). The parameters maximise the likelihood that
every feature is then the same in all samples, with one variance. The tenth of features that fit
worst are left out, as they may truly differ.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean, nan_median, spread_evenly
from massmark.matrix.learned import State

_KEPT_SHARE = 0.9
_MOST_VALUES = 400_000
_MOST_SAMPLES = 100


def _minimise(loss: Callable[[Array], tuple[float, Array]], start: Array) -> Array:
    from scipy.optimize import minimize  # slow to import, and seldom needed

    bounds = np.column_stack([start - 15, start + 15])
    options = {"maxiter": 1000, "ftol": 1e-13, "gtol": 1e-8}
    return minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x


def _linear(y: Array, parameters: Array) -> Array:
    """Parameters are all samples' offsets, and then the logs of their gains."""
    offset, log_gain = parameters.reshape(2, -1, 1)
    return offset + np.exp(log_gain) * y


def _loss(y: Array, parameters: Array, fixed: tuple[Array, float] | None) -> tuple[float, Array]:
    """Return the mean negative log-likelihood and its gradient, given or at the best means and variance."""
    seen = ~np.isnan(y)
    linear = _linear(y, parameters)
    stabilised = np.arcsinh(linear)
    residuals = stabilised - (fixed[0] if fixed else nan_mean(stabilised, 0))
    total, squares = seen.sum(), np.nansum(residuals**2)
    variance = fixed[1] if fixed else squares / total + 1e-12
    log_gain, stretch = parameters[len(y) :], 1 + linear**2
    jacobian = log_gain @ seen.sum(axis=1) - np.nansum(np.log(stretch)) / 2
    value = squares / (2 * variance) + total * np.log(variance) / 2 - jacobian
    pull = np.nan_to_num(residuals / variance / np.sqrt(stretch) + linear / stretch)
    by_gain = np.exp(log_gain) * np.nansum(pull * y, axis=1) - seen.sum(axis=1)
    return value / total, np.concatenate([pull.sum(axis=1), by_gain]) / total


def _scaled(values: Array) -> Array:
    """Return intensities at a median of 1, so that one start suits every sample."""
    return np.exp2(values - np.nan_to_num(nan_median(values, 1))[:, None])


def fit(values: Array, settings: Settings) -> State:
    rows = spread_evenly(len(values), _MOST_SAMPLES)
    shared = np.flatnonzero((~np.isnan(values[rows])).sum(axis=0) >= min(2, len(rows)))
    used = shared[spread_evenly(len(shared), _MOST_VALUES // len(rows))]
    y = _scaled(values[rows])[:, used]
    parameters, kept = np.repeat([0.0, 1.0], len(y)), np.ones(len(used), bool)
    for _ in range(4):
        part = y[:, kept]
        parameters = _minimise(partial(_loss, part, fixed=None), parameters)
        stabilised = np.arcsinh(_linear(y, parameters))
        means = nan_mean(stabilised, 0)
        misfit = nan_mean((stabilised - means) ** 2, 0)
        for stratum in np.array_split(np.argsort(means), min(5, len(means))):
            kept[stratum] = misfit[stratum] <= np.quantile(misfit[stratum], _KEPT_SHARE)
    variance = np.nanmean((stabilised - means)[:, kept] ** 2) + 1e-12
    log_gain = parameters[len(y) :].mean()
    return {
        "features": used[kept],
        "means": means[kept],
        "variance": np.array(variance),
        "start": np.array([parameters[: len(y)].mean(), log_gain]),
        # For large y this makes the result log2 y of a typical sample.
        "level": nan_mean(nan_median(values, 1), 0) - 1 - log_gain / np.log(2),
    }


def apply(values: Array, state: State, settings: Settings) -> Array:
    result, fixed = _scaled(values), (state["means"], float(state["variance"]))
    for row in result:
        part, parameters = row[None, state["features"]], state["start"]
        if np.count_nonzero(~np.isnan(part)) > 2:
            parameters = _minimise(partial(_loss, part, fixed=fixed), parameters)
        row[:] = np.arcsinh(_linear(row, parameters)[0]) / np.log(2) + state["level"]
    return result
