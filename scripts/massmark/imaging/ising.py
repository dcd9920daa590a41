"""The Ising prior, P ∝ exp(-2 J × the neighbours that disagree). With more classes it is Potts's."""

import numpy as np
from numba import njit
from scipy.optimize import minimize_scalar
from scipy.special import logsumexp

from massmark.arrays import Array

MOST_COUPLING = 2.0

_OFFSETS = [(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)]


def neighbours_of(pixels: list[tuple[str, int, int]], count: int) -> tuple[Array, Array]:
    """Return the (pixels, count) neighbours of (image, x, y), and their weights, 1 / distance."""
    places = {pixel: place for place, pixel in enumerate(pixels)}
    found = np.array(
        [
            [places.get((image, x + a, y + b), -1) for a, b in _OFFSETS[:count]]
            for image, x, y in pixels
        ]
    )
    return found, (found >= 0) / np.hypot(*np.transpose(_OFFSETS[:count]))


def pseudo_likelihood_coupling(
    state: Array, neighbours: Array, weights: Array, n_classes: int
) -> float:
    """Return the J under which each pixel is likeliest given its neighbours (Besag 1975)."""
    votes = 2 * np.einsum("pn,pnk->pk", weights, np.eye(n_classes)[state[neighbours]])
    own = votes[np.arange(len(state)), state].sum()
    return float(
        minimize_scalar(
            lambda j: logsumexp(j * votes, axis=1).sum() - j * own, bounds=(0, MOST_COUPLING)
        ).x
    )


@njit(cache=True)
def gibbs(
    state: Array,
    evidence: Array,
    neighbours: Array,
    weights: Array,
    coupling: float,
    sweeps: int,
    rng: np.random.Generator,
) -> Array:
    """Advance `state` in place, and return each pixel's mean probabilities. evidence: log likelihoods."""
    total, odds = np.zeros(evidence.shape), np.empty(evidence.shape[1])
    for _ in range(sweeps):
        for pixel in range(len(state)):
            odds[:] = evidence[pixel]
            for side in range(neighbours.shape[1]):
                odds[state[neighbours[pixel, side]]] += 2 * coupling * weights[pixel, side]
            top, summed = odds.max(), 0.0
            for k in range(len(odds)):
                odds[k] = np.exp(odds[k] - top)
                summed += odds[k]
            left = rng.random() * summed
            for k in range(len(odds)):
                total[pixel, k] += odds[k] / summed
                if left >= 0:
                    state[pixel], left = k, left - odds[k]
    return total / sweeps


def smooth(
    evidence: Array,
    neighbours: Array,
    weights: Array,
    coupling: float | None,
    sweeps: int,
    seed: int,
) -> tuple[Array, float]:
    """Return the posterior, and the coupling.

    Labelled regions seldom hold a border, so J is estimated from the sampled image during burn-in.
    """
    state, found, rng = evidence.argmax(axis=1), 0.0, np.random.default_rng(seed)
    for _ in range(20):
        found = (
            pseudo_likelihood_coupling(state, neighbours, weights, evidence.shape[1])
            if coupling is None
            else coupling
        )
        gibbs(state, evidence, neighbours, weights, found, 10, rng)
    return gibbs(state, evidence, neighbours, weights, found, sweeps, rng), found
