"""mapDIA's marginal likelihoods, prior and Bayesian FDR (sections 3.2 to 3.4)."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, gammaln

from massmark.arrays import Array

V = 1000.0
"""The prior variance of a mean, over the error variance."""


def log_marginal(
    n: Array, squares: Array, parts: Sequence[tuple[Array, Array]], a: float, b: float
) -> Array:
    """Return each peptide's log density of `n` values whose squares add up to `squares`.

    parts: the count and the sum of each set of the values that has a mean of its own. Other values
    have mean 0. The variance is inverse gamma with shape `a` and scale `b`.
    """
    rest = squares - sum(total**2 / (count + 1 / V) for count, total in parts)
    means = sum(np.log(count * V + 1) for count, _ in parts) / 2
    constant = gammaln(a + n / 2) - gammaln(a) + a * np.log(b) - n / 2 * np.log(2 * np.pi)
    return constant - means - (a + n / 2) * np.log(b + rest / 2)


def variance_prior(variances: Array) -> tuple[float, float]:
    """Return the inverse gamma's shape and scale, by the method of moments."""
    mean = max(float(variances.mean()), 1e-12)
    a = 2 + mean**2 / max(float(variances.var()), 1e-3 * mean**2)
    return a, mean * (a - 1)


def posterior_log_odds(log_factors: Array, edges: Array) -> Array:
    """Return each protein's log odds of differing, from its log Bayes factor.

    edges: (pairs, 2) of neighbours in a network. The prior log odds are γ plus β times the differing
    less the other neighbours. Both are re-estimated by pseudo-likelihood in each cycle of iterated
    conditional modes, from probabilities in place of calls, which could all be 0.
    """
    neighbours: list[list[int]] = [[] for _ in log_factors]
    for one, other in edges.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
    linked = [(protein, own) for protein, own in enumerate(neighbours) if own]
    signs, lead, prior = np.where(log_factors > 0, 1, -1), np.zeros(len(neighbours)), np.zeros(2)

    def cost(point: Array) -> float:
        odds = point[0] + point[1] * lead
        # One protein of each kind is added, which keeps γ finite.
        added = np.logaddexp(0, point[0]) + np.logaddexp(0, -point[0]) + point[1] ** 2 / 2
        return float(np.sum(np.logaddexp(0, odds) - np.logaddexp(0, odds + log_factors)) + added)

    for _ in range(50):
        for protein, own in linked:
            lead[protein] = signs[own].sum()
        prior, before = minimize(cost, prior, bounds=[(-20, 20), (0, 20)]).x, signs.copy()
        for protein, own in linked:
            odds = prior[0] + prior[1] * signs[own].sum() + log_factors[protein]
            signs[protein] = 1 if odds > 0 else -1
        if (signs == before).all():
            break
    return prior[0] + prior[1] * lead + log_factors


def bayesian_fdr(log_odds: Array) -> Array:
    """Return the expected share of false calls among the proteins with at least each one's odds."""
    ordered = np.sort(-log_odds)
    shares = np.cumsum(expit(ordered)) / np.arange(1, len(ordered) + 1)
    return shares[np.searchsorted(ordered, -log_odds, "right") - 1]
