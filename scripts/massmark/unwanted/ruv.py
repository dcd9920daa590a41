"""Removing unwanted variation by control features and by replicates."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, bisquare, group_means, robust_sd
from massmark.numeric.components import left_vectors
from massmark.unwanted.linear import residuals, span
from massmark.unwanted.problem import Factors, Problem
from massmark.unwanted.rank import count_factors

_CONTROL_SHARE = 0.7


def empirical_controls(problem: Problem, loadings: Array) -> Array:
    """Mark the features whose group differences the (k, features) loadings explain best.

    Taking the features of least difference would fail where a factor goes with the group: they are
    the ones that the factor does not touch. So the differences are first regressed, robustly, on the
    loadings (Wang et al. 2017).
    """
    if problem.controls is not None:
        return problem.controls
    effects = span(residuals(problem.tested, problem.nuisance)).T @ problem.values
    rest = residuals(problem.values, problem.known)
    noise = np.linalg.norm(residuals(rest.T, loadings.T), axis=1)
    noise = np.sqrt(noise**2 + np.median(noise) ** 2 / 2 + 1e-24)
    x, misfit = loadings.T / noise[:, None], np.zeros(len(noise))
    for y in effects / noise:
        weights, left = np.ones(len(y)), y
        for _ in range(20):
            left = y - x @ np.linalg.lstsq(x * weights[:, None], y * weights, rcond=None)[0]
            weights = np.sqrt(bisquare(left / (4.685 * robust_sd(left) + 1e-300)))
        misfit += left**2
    return misfit <= np.quantile(misfit, _CONTROL_SHARE)


def score_on_controls(problem: Problem, loadings: Array, controls: Array) -> Factors:
    return Factors(
        problem.values[:, controls] @ np.linalg.pinv(loadings[:, controls]), controls * 1.0
    )


def ruv_2(problem: Problem, settings: Settings) -> Factors:
    """The factors are the leading components of the controls (Gagnon-Bartsch & Speed 2012)."""
    rank, rest = problem.rank(settings), residuals(problem.values, problem.known)
    controls = empirical_controls(problem, left_vectors(rest, rank)[0].T @ rest)
    return Factors(
        left_vectors(residuals(problem.values[:, controls], problem.nuisance), rank)[0],
        controls * 1.0,
    )


def _from_replicates(problem: Problem, settings: Settings, leave_one_out: bool) -> Factors:
    """Learn how features move between replicates, and score every sample by its controls."""
    sizes = np.bincount(problem.units)[problem.units]
    within = (
        problem.values
        - group_means(problem.values, problem.units, int(problem.units.max()) + 1)[problem.units]
    )
    scale = sizes / np.maximum(sizes - 1, 1) if leave_one_out else np.ones(len(sizes))
    differences = np.vstack([(within * scale[:, None])[sizes > 1], problem.pools])
    rank = settings["factors"]
    if rank == "auto" and len(differences):
        sets = np.concatenate([problem.units[sizes > 1], np.full(len(problem.pools), -1)])
        inner = [level for level in problem.levels if level.max() > problem.units.max()]
        pools = -1 - np.arange(len(problem.pools))
        levels = [sets, *(np.concatenate([level[sizes > 1], pools]) for level in inner)]
        rank = count_factors(differences, np.ones((len(sets), 1)), levels, settings["seed"])
    rank = min(rank, problem.room) if len(differences) else 0
    loadings = left_vectors(differences, rank)[0].T @ differences
    controls = empirical_controls(problem, loadings)
    if leave_one_out:
        loadings = left_vectors(differences[:, controls], rank)[0].T @ differences
    return score_on_controls(problem, loadings, controls)


def ruv_rep(problem: Problem, settings: Settings) -> Factors:
    """Each sample less the mean of its other replicates, decomposed on the controls (Jacob et al. 2016)."""
    return _from_replicates(problem, settings, leave_one_out=True)


def ruv_iii(problem: Problem, settings: Settings) -> Factors:
    """Residuals within sets of replicates, decomposed on all features (Molania et al. 2019)."""
    return _from_replicates(problem, settings, leave_one_out=False)
