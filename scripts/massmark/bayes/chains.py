"""Running several chains from different starts, and judging whether they agree."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from massmark import Settings
from massmark.arrays import Array, spread_evenly
from massmark.bayes.sampler import run_chain

_DRAWS = 2500


@dataclass
class Problem:
    """terms, fixed: standardised (columns, rows). See `run_chain` for the rest."""

    y: Array
    terms: Array
    places: Array
    fixed: Array
    levels: Array


def sample(
    problem: Problem, settings: Settings, threads: int = 1, shape: float = 1.0
) -> list[Array]:
    """Return the terms, coefficients and deviances, by chain and draw. The first quarter is burn-in."""
    terms, y = np.ascontiguousarray(problem.terms, float), problem.y * 1.0
    # Half of the proposals go to terms that look promising alone. The acceptance allows for that.
    promise = (terms @ (y - y.sum() / max(len(y), 1))) ** 4 + 1e-12
    chances, most = (
        (promise / promise.sum() + 1 / len(terms)) / 2,
        min(settings["max_size"], len(terms)),
    )
    schedule = settings["iterations"] // 4 + spread_evenly(settings["iterations"] * 3 // 4, _DRAWS)

    def chain(number: int) -> tuple[Array, Array, Array]:
        rng, start = np.random.default_rng([settings["seed"], 7, number]), list[int]()
        for term in rng.permutation(len(terms))[: most * number // settings["chains"]]:
            start += [term] * bool(
                np.all(np.abs(problem.places[start] - problem.places[term]) >= 1)
            )
        given = (
            y,
            terms,
            problem.places * 1.0,
            chances,
            np.ascontiguousarray(problem.fixed),
            problem.levels,
        )
        prior = (float(settings["prior_variance"]), shape)
        return run_chain(*given, np.array(start, np.int64), most, prior, schedule, rng)

    with ThreadPoolExecutor(threads) as pool:
        return [
            np.array(each) for each in zip(*pool.map(chain, range(settings["chains"])), strict=True)
        ]


def convergence(draws: Array) -> tuple[float, float]:
    """Return split R-hat and the effective sample size of (chains, draws) (Gelman et al. 2013)."""
    size = draws.shape[1] // 2
    halves = np.vstack([draws[:, :size], draws[:, size : 2 * size]]) * 1.0
    within = halves.var(axis=1, ddof=1).mean()
    total = within * (size - 1) / size + halves.mean(axis=1).var(ddof=1)
    if not within:
        return (np.inf, 0.0) if total else (1.0, float(halves.size))
    spectra = np.abs(np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * size)) ** 2
    correlations = 1 - (within - np.fft.irfft(spectra.mean(axis=0))[: size // 2 * 2] / size) / total
    pairs = np.minimum.accumulate(correlations.reshape(-1, 2).sum(axis=1))
    return float(np.sqrt(total / within)), float(
        halves.size / max(2 * pairs[pairs > 0].sum() - 1, 1)
    )
