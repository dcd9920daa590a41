"""Compiled REML for random intercepts, by the profiled criterion of Bates et al. 2015.

A factor's SD, relative to the residual's, is θ = sinh t. The criterion is even in t, so that a
variance of zero is an ordinary minimum, and it is close to quadratic for large θ. Newton's method
therefore needs no constraints. Derivatives are central differences.
"""

import numpy as np
from numba import njit

from massmark.arrays import Array
from massmark.inference.pattern import Pattern

STEP = 2e-3
FITTED, TOO_FEW, CONSTANT, FAILED = range(4)

_ALIASED = 1e-10
_LEAST_VARIANCE = 1e-8
"""Added to a mixed model's residual variance, in case all replicates are equal."""

_FLAT = 1e-4
_MOST_ITERATIONS = 100

_compiled = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})


@_compiled
def _factorise(
    pattern: Pattern, cross: Array, t: Array, aliased: Array, find_aliased: bool, work: Array
) -> float:
    """Leave L·D in work[0] and 1/D in work[1], and return the log determinant without y."""
    starts, rows, factor = pattern.starts, pattern.rows, pattern.factor
    lower, inverse, column, scale = work[0], work[1], work[2], work[3]
    size, n_factors = len(factor), len(t)
    theta = np.ones(n_factors + 1)
    for index in range(n_factors):
        theta[index] = np.sinh(t[index])
    for j in range(size):
        scale[j] = theta[factor[j]]
    log_determinant, product = 0.0, 1.0
    for j in range(size):
        for entry in range(starts[j], starts[j + 1]):
            column[rows[entry]] = cross[entry] * scale[rows[entry]] * scale[j]
        for source in range(pattern.source_starts[j], pattern.source_starts[j + 1]):
            first, earlier = pattern.sources[source], pattern.source_columns[source]
            times = lower[first] * inverse[earlier]
            for entry in range(first, starts[earlier + 1]):
                column[rows[entry]] -= lower[entry] * times
        if factor[j] < n_factors:
            column[j] += 1
        for entry in range(starts[j], starts[j + 1]):
            lower[entry] = column[rows[entry]]
        if find_aliased:
            aliased[j] = column[j] <= _ALIASED * cross[starts[j]]
        inverse[j] = 0.0 if aliased[j] else 1 / column[j]
        if not aliased[j] and j < size - 1:
            product *= column[j]
            if not 1e-100 < product < 1e100:
                log_determinant += np.log(product)
                product = 1.0
    return log_determinant + np.log(product)


@_compiled
def _variance(pattern: Pattern, df: int, work: Array) -> float:
    is_mixed = pattern.factor[-1] > 0
    return work[0, len(pattern.rows) - 1] / df + is_mixed * _LEAST_VARIANCE


@_compiled
def _criterion(
    pattern: Pattern, cross: Array, t: Array, aliased: Array, df: int, work: Array
) -> float:
    log_determinant = _factorise(pattern, cross, t, aliased, np.bool_(False), work)
    return log_determinant + df * (1 + np.log(2 * np.pi * _variance(pattern, df, work)))


@_compiled
def _record(pattern: Pattern, df: int, work: Array, block: Array) -> None:
    """Copy the factor's last rows and columns: L below the diagonal, and 1/D on it.

    The corner, which is y's, takes the residual variance.
    """
    first = len(pattern.factor) - len(block)
    for j in range(len(block)):
        block[j, j] = work[1, first + j]
        for i in range(j + 1, len(block)):
            block[i, j] = work[0, np.intp(pattern.starts[first + j]) + i - j] * block[j, j]
    block[-1, -1] = _variance(pattern, df, work)


@_compiled
def _newton_step(gradient: Array, hessian: Array, step: Array) -> float:
    """Set a step downhill, of at most 1 along any axis. Return the gain that it promises."""
    curvatures, axes = np.linalg.eigh(hessian)
    step[:] = 0
    gain = 0.0
    for axis in range(len(step)):
        slope = 0.0
        for i in range(len(step)):
            slope += axes[i, axis] * gradient[i]
        length = min(abs(slope) / max(abs(curvatures[axis]), _FLAT), 1.0)
        if curvatures[axis] < -10 * _FLAT:
            length, gain = max(length, 0.05), np.inf  # a saddle
        gain += length * abs(slope)
        for i in range(len(step)):
            step[i] += (-length if slope > 0 else length) * axes[i, axis]
    return gain


@_compiled
def _minimise(
    pattern: Pattern,
    cross: Array,
    aliased: Array,
    df: int,
    work: Array,
    t: Array,
    hessian: Array,
    blocks: Array,
) -> float:
    """Move t to the minimum, and return the criterion there; NaN if none is reached."""
    k = len(t)
    gradient, step, bends, trial = np.zeros(k), np.zeros(k), np.zeros(k), t.copy()
    value = _criterion(pattern, cross, t, aliased, df, work)
    _record(pattern, df, work, blocks[0])
    for iteration in range(_MOST_ITERATIONS):
        for i in range(k):
            for j in range(i, -1, -1):
                total, difference = -2 * value, 0.0
                for side in range(2):
                    for index in range(k):
                        trial[index] = t[index] + (index in (i, j)) * STEP * (1 - 2 * side)
                    nearby = _criterion(pattern, cross, trial, aliased, df, work)
                    total, difference = total + nearby, difference + nearby * (1 - 2 * side)
                    if i == j:
                        _record(pattern, df, work, blocks[1 + 2 * i + side])
                if i == j:
                    gradient[i] = difference / (2 * STEP)
                    hessian[i, i] = bends[i] = total / STEP**2
                else:
                    hessian[i, j] = hessian[j, i] = (total / STEP**2 - bends[i] - bends[j]) / 2
        if not np.isfinite(hessian.sum()):
            return np.nan
        # Towards a residual variance of zero, the criterion only flattens out.
        if k == 0 or _newton_step(gradient, hessian, step) < (1e-11 if iteration < 30 else 1e-5):
            return value
        for halving in range(12):
            for index in range(k):
                trial[index] = abs(t[index] + step[index] / 2**halving)
            lower = _criterion(pattern, cross, trial, aliased, df, work)
            if lower < value:
                break
        if not lower < value:  # rounding hides any further gain
            return value
        value = lower
        for index in range(k):
            t[index] = trial[index]
        _record(pattern, df, work, blocks[0])
    return np.nan


@_compiled
def fit_features(
    pattern: Pattern,
    values: Array,
    t: Array,
    optimise: bool,
    state: Array,
    df: Array,
    criterion: Array,
    hessian: Array,
    blocks: Array,
) -> None:
    """Fit the standardised (features, samples) values, starting from (features, k) `t`.

    blocks: (features, 1 + 2k, m, m) from `_record`, at t and then at t ± STEP in each factor.
    Without `optimise`, t stays, only the first block is set, and `criterion` is the log determinant.
    """
    size, n_entries = len(pattern.factor), len(pattern.rows)
    cross, work = np.zeros(n_entries), np.zeros((4, n_entries))
    aliased, powers, origin = np.zeros(size, np.bool_), np.ones(3), np.zeros(t.shape[1])
    for feature in range(len(values)):
        cross[:] = 0
        left = 0
        for sample in range(values.shape[1]):
            y = values[feature, sample]
            if not np.isnan(y):
                left += 1
                powers[1], powers[2] = y, y * y
                for term in range(pattern.term_starts[sample], pattern.term_starts[sample + 1]):
                    added = pattern.term_values[term] * powers[pattern.term_powers[term]]
                    cross[pattern.term_entries[term]] += added
        _factorise(pattern, cross, origin, aliased, np.bool_(True), work)
        for j in range(size - 1):
            left -= pattern.factor[j] == t.shape[1] and not aliased[j]
        df[feature] = left
        if left < 1 or aliased[size - 1]:
            state[feature] = TOO_FEW if left < 1 else CONSTANT
            _record(pattern, max(left, 1), work, blocks[feature, 0])
        elif optimise:
            criterion[feature] = _minimise(
                pattern, cross, aliased, left, work, t[feature], hessian[feature], blocks[feature]
            )
            state[feature] = FAILED if np.isnan(criterion[feature]) else FITTED
        else:
            criterion[feature] = _factorise(
                pattern, cross, t[feature], aliased, np.bool_(False), work
            )
            _record(pattern, left, work, blocks[feature, 0])
