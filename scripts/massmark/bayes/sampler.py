"""The reversible-jump sampler. A new coefficient is proposed near its mode, with no latent variable.

The number of terms is uniform a priori, and so is the set of that size. Their coefficients share a normal
prior, whose precision is Gamma(shape, shape).
"""

import numpy as np
from numba import njit
from numpy.random import Generator

from massmark.arrays import Array

FIXED_VARIANCE = 100.0

_compiled = njit(cache=True, nogil=True)


@_compiled
def _log_likelihood(y: Array, odds: Array, x: Array, slope: float) -> float:
    total = 0.0
    for row in range(len(y)):
        own = odds[row] + slope * x[row]
        total += y[row] * own - max(own, 0.0) - np.log1p(np.exp(-abs(own)))
    return total


@_compiled
def _proposal(y: Array, odds: Array, x: Array, precision: float) -> tuple[float, float]:
    """Return the mean and SD of a new term's coefficient, from three of Newton's steps."""
    slope = 0.0
    for _ in range(3):
        score, information = -precision * slope, precision
        for row in range(len(y)):
            p = 1 / (1 + np.exp(-odds[row] - slope * x[row]))
            score, information = (
                score + (y[row] - p) * x[row],
                information + p * (1 - p) * x[row] ** 2,
            )
        slope += max(-2.0, min(2.0, score / information))
    return slope, 1.3 / np.sqrt(information)


@_compiled
def _weight(
    y: Array, odds: Array, x: Array, slope: float, precision: float, proposal: tuple[float, float]
) -> float:
    """Return the log of likelihood times prior over proposal, for a model with this term added."""
    prior = np.log(precision) / 2 - precision * slope**2 / 2
    return (
        _log_likelihood(y, odds, x, slope)
        + prior
        + np.log(proposal[1])
        + ((slope - proposal[0]) / proposal[1]) ** 2 / 2
    )


@_compiled
def _nudge(
    rng: Generator, y: Array, odds: Array, x: Array, slope: float, precision: float
) -> float:
    """A random-walk step of one coefficient, which updates `odds` in place."""
    step = rng.normal() * np.exp(2 * rng.random()) / np.sqrt(precision + np.sum(x * x) / 4)
    gain = _log_likelihood(y, odds, x, step) - _log_likelihood(y, odds, x, 0.0)
    if np.log(rng.random()) < gain - precision * step * (slope + step / 2):
        odds += step * x
        return slope + step
    return slope


@_compiled
def _nudge_levels(
    rng: Generator, y: Array, odds: Array, level: Array, effects: Array, precision: float
) -> None:
    """A random-walk step of every level of a random factor at once, since they share no row."""
    steps = 2 * rng.normal(0, 1, len(effects)) / np.sqrt(precision + np.bincount(level) / 4)
    gains = -precision * steps * (effects + steps / 2)
    for row in range(len(y)):
        own, step = odds[row], steps[level[row]]
        gains[level[row]] += y[row] * step - np.logaddexp(0, own + step) + np.logaddexp(0, own)
    steps *= np.log(rng.random(len(steps))) < gains
    effects += steps
    odds += steps[level]


@_compiled
def _stretch(
    rng: Generator, y: Array, odds: Array, part: Array, precision: float, prior: tuple[float, float]
) -> float:
    """Try to scale all coefficients with their prior's SD, and return the factor. `part` is their log odds.

    Where the classes all but separate, steps of one coefficient would take very long over this.
    """
    factor = np.exp(rng.normal(0, 0.6))
    gain = _log_likelihood(y, odds, part, factor - 1) - _log_likelihood(y, odds, part, 0.0)
    gain -= prior[1] * (2 * np.log(factor) + prior[0] * precision * (factor**-2 - 1))
    if np.log(rng.random()) >= gain:
        return 1.0
    odds += (factor - 1) * part
    return factor


@_compiled
def _jump(
    rng: Generator,
    y: Array,
    odds: Array,
    terms: Array,
    places: Array,
    chances: Array,
    model: Array,
    slopes: Array,
    size: int,
    precision: float,
) -> int:
    """Try a birth, a death, or an exchange with any term or a near one. Return the new size."""
    move, new, old = (
        rng.integers(0, 4),
        np.searchsorted(chances[1], rng.random()),
        rng.integers(0, max(size, 1)),
    )
    births, deaths = move != 1, move != 0
    if (deaths and size == 0) or (not deaths and size == len(model)):
        return size
    if move == 3:
        new = model[old] + rng.integers(-6, 7)
    if births:
        if not 0 <= new < len(terms):
            return size
        for other in range(size):
            if abs(places[model[other]] - places[new]) < 1 and not (deaths and other == old):
                return size
    rest, gain = odds - slopes[old] * terms[model[old]] if deaths else odds, 0.0
    if births:
        proposal = _proposal(y, rest, terms[new], precision)
        slope = rng.normal(proposal[0], proposal[1])
        gain += _weight(y, rest, terms[new], slope, precision, proposal) - (move != 3) * np.log(
            chances[0, new]
        )
    if deaths:
        own = terms[model[old]]
        gain -= _weight(y, rest, own, slopes[old], precision, _proposal(y, rest, own, precision))
        gain += (move != 3) * np.log(chances[0, model[old]])
    if births != deaths:
        gain += (deaths - births) * (
            _log_likelihood(y, rest, rest, 0.0) + np.log(len(terms) - size + deaths)
        )
    if np.log(rng.random()) >= gain:
        return size
    if not births:
        odds[:], model[old], slopes[old] = rest, model[size - 1], slopes[size - 1]
        return size - 1
    at = old if deaths else size
    odds[:], model[at], slopes[at] = rest + slope * terms[new], new, slope
    return size + (not deaths)


@_compiled
def run_chain(
    y: Array,
    terms: Array,
    places: Array,
    chances: Array,
    fixed: Array,
    levels: Array,
    start: Array,
    most: int,
    prior: tuple[float, float],
    schedule: Array,
    rng: Generator,
) -> tuple[Array, Array, Array]:
    """Return the (draws, most) terms, padded with -1, their coefficients, and the deviances.

    terms, fixed: (columns, rows). places: two terms under 1 apart exclude each other. chances: of proposing
    each term. levels: (factors, rows) codes. prior: variance and shape. schedule: the iterations to keep.
    """
    model, slopes, size = np.zeros(most, np.int64), np.zeros(most), len(start)
    model[:size] = start
    chances = np.stack((chances, np.cumsum(chances)))
    odds, constants, precision = np.zeros(len(y)), np.zeros(len(fixed)), 1 / prior[0]
    effects = [np.zeros(level.max() + 1) for level in levels]
    models, kept, deviances, draw = (
        np.full((len(schedule), most), -1),
        np.zeros((len(schedule), most)),
        np.zeros(len(schedule)),
        0,
    )
    for iteration in range(schedule[-1] + 1):
        size = _jump(rng, y, odds, terms, places, chances, model, slopes, size, precision)
        if size:
            own = rng.integers(0, size)
            slopes[own] = _nudge(rng, y, odds, terms[model[own]], slopes[own], precision)
        own = iteration % len(fixed)
        constants[own] = _nudge(rng, y, odds, fixed[own], constants[own], 1 / FIXED_VARIANCE)
        rate = prior[1] + np.sum(slopes[:size] ** 2) / prior[0] / 2
        precision = rng.gamma(prior[1] + size / 2, 1 / rate) / prior[0]
        if iteration % 3 == 0:
            part = np.zeros(len(y))
            for own in range(size):
                part += slopes[own] * terms[model[own]]
            stretched = _stretch(rng, y, odds, part, precision, prior)
            slopes *= stretched
            precision /= stretched**2
        for factor in range(len(levels) * (iteration % 5 == 0)):
            spread = rng.gamma(
                1 + len(effects[factor]) / 2, 1 / (0.5 + np.sum(effects[factor] ** 2) / 2)
            )
            _nudge_levels(rng, y, odds, levels[factor], effects[factor], spread)
        if iteration == schedule[draw]:
            models[draw, :size], kept[draw, :size] = model[:size], slopes[:size]
            deviances[draw], draw = -2 * _log_likelihood(y, odds, odds, 0.0), draw + 1
    return models, kept, deviances
