"""Surrogate variable analysis, iteratively reweighted (Leek & Storey 2008)."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.numeric.components import left_vectors
from massmark.unwanted.linear import f_test, residuals
from massmark.unwanted.problem import Factors, Problem

_ROUNDS = 5


def local_fdr(p: Array) -> Array:
    """Return the chance that each test is null, from the density of the probits of all p."""
    from scipy.special import ndtri

    null_share = min(np.mean(p >= 0.8) / 0.2, 1)
    z = ndtri(np.clip(p, 1e-8, 1 - 1e-8))
    quartiles = np.subtract(*np.quantile(z, [0.75, 0.25])) / 1.34
    bandwidth = 1.5 * 0.9 * (min(z.std(ddof=1), quartiles) or z.std(ddof=1) or 1) * len(z) ** -0.2
    grid = np.linspace(z.min(), z.max(), 256)
    heights = [
        np.exp(-np.minimum(((at - z) / bandwidth) ** 2, 200) / 2).mean() / bandwidth for at in grid
    ]
    chance = np.minimum(null_share * np.exp(-(z**2) / 2) / np.interp(z, grid, heights), 1)
    order = np.argsort(p, kind="stable")
    chance[order] = np.maximum.accumulate(chance[order])
    return chance


def surrogate_variables(problem: Problem, settings: Settings) -> Factors:
    """Features count by the chance that they follow the factors and do not follow the group.

    Known nuisance effects are taken out first, or they would be found again. Replicates are
    averaged for the test of the group, which would otherwise find it in most features.
    """
    values, nuisance, rank = problem.values, problem.nuisance, problem.rank(settings)
    scores, weights = (
        left_vectors(residuals(values, problem.known), rank)[0],
        np.ones(values.shape[1]),
    )
    adjusted = residuals(values, nuisance)

    def by_unit(matrix: Array) -> Array:
        return group_means(matrix, problem.units, int(problem.units.max()) + 1)

    for _ in range(_ROUNDS if rank else 0):
        reduced = np.hstack([nuisance, scores])
        full = np.hstack([problem.tested, reduced])
        unaffected = local_fdr(f_test(*map(by_unit, (values, full, reduced))))
        proposed = unaffected * (1 - local_fdr(f_test(values, reduced, nuisance)))
        if np.count_nonzero(proposed > 1e-3) <= rank:
            break
        weights, scores = proposed, left_vectors(adjusted * proposed, rank)[0]
    return Factors(scores, weights)
