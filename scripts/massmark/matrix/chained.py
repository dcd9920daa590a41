"""Imputation by chained equations that respects detection limits (Datta & Mertens 2017, ch. 15).

Each feature is regressed on its most correlated features, and its gaps are redrawn from the
posterior predictive. With `below_limit` a gap is a non-detect: it is drawn from the part of that
distribution below the feature's smallest value, and then informs the regression as in a Tobit model.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means, nan_sd, standardise
from massmark.matrix.learned import State
from massmark.numeric.neighbours import most_similar

_ROUNDS = 15
_CELLS = 2_000_000
_PRIOR_DF = 2.0


@dataclass
class _Chain:
    """All values are standardised. shared: (samples, s) regressors of every feature."""

    gaps: Array
    current: Array
    neighbours: Array
    limit: Array | None
    shared: Array
    units: Array | None

    def regressors(self, features: Array) -> Array:
        """Return (features, samples, regressors). The mean of a row's replicates is the last."""
        shared = np.broadcast_to(self.shared, (len(features), *self.shared.shape))
        blocks = [shared, self.current.T[self.neighbours[features]].swapaxes(1, 2)]
        if self.units is not None:
            own, sizes = self.current[:, features], np.bincount(self.units)[self.units, None]
            totals = group_means(own, self.units, int(self.units.max()) + 1)[self.units] * sizes
            blocks.append(((totals - own) / np.maximum(sizes - 1, 1)).T[:, :, None])
        return np.concatenate(blocks, axis=2)

    def redraw(self, features: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draw the features' regressions and then their gaps. Return the fitted regressions."""
        x, y, gaps = self.regressors(features), self.current.T[features], self.gaps.T[features]
        used = ~gaps if self.limit is None else np.ones_like(gaps)
        weighted = (x * used[..., None]).swapaxes(1, 2)
        ridge = np.diag(np.where(np.arange(x.shape[2]) < self.shared.shape[1], 0.1, 1.0))
        normal = weighted @ x + ridge
        best = np.linalg.solve(normal, weighted @ y[..., None])
        squares = np.sum(((y - (x @ best)[..., 0]) * used) ** 2, axis=1) + _PRIOR_DF / 2
        df = np.maximum(used.sum(axis=1) - x.shape[2], 1) + _PRIOR_DF
        sd = np.sqrt(squares / rng.chisquare(df))[:, None]
        noise = np.linalg.solve(
            np.linalg.cholesky(normal).swapaxes(1, 2), rng.standard_normal(best.shape)
        )
        mean = (x @ (best + sd[..., None] * noise))[..., 0]
        if self.limit is None:
            drawn = mean + sd * rng.standard_normal(y.shape)
        else:
            from scipy.special import log_ndtr, ndtri_exp

            below = log_ndtr((self.limit[features, None] - mean) / sd)
            drawn = mean + sd * ndtri_exp(below - rng.standard_exponential(y.shape) - 1e-12)
        # A feature that a whole group lacks has no floor, and would wander down for ever.
        self.current[:, features] = np.where(gaps, np.clip(drawn, -8, 8), y).T
        return best[..., 0], np.sqrt(squares / df)

    def blocks(self, features: Array) -> list[Array]:
        width = len(self.gaps) * (self.shared.shape[1] + self.neighbours.shape[1] + 1)
        return np.array_split(
            features, max(min(4, len(features)), len(features) * width // _CELLS, 1)
        )

    def run(self, rng: np.random.Generator) -> None:
        incomplete = np.flatnonzero(self.gaps.any(axis=0) & ~self.gaps.all(axis=0))
        for _ in range(_ROUNDS):
            for features in self.blocks(incomplete):
                self.redraw(features, rng)


def _start(scaled: Array, settings: Settings, shared: Array, units: Array | None) -> _Chain:
    gaps = np.isnan(scaled)
    limit = np.nan_to_num(np.fmin.reduce(scaled, axis=0)) if settings["below_limit"] else None
    current = np.where(gaps, 0 if limit is None else limit, scaled)
    # The best of many neighbours fit by chance, unless there are enough independent samples.
    independent = len(scaled) if units is None else int(units.max()) + 1
    count = int(np.clip(independent // (4 * np.log(scaled.shape[1] + 2)), 0, 8))
    return _Chain(gaps, current, most_similar(scaled, count, signed=False), limit, shared, units)


def draw_imputations(
    values: Array, shared: Array, units: Array | None, settings: Settings
) -> Iterator[Array]:
    """Yield completed matrices from independent chains, to be pooled by Rubin's rules.

    `shared` is the analysis model's fixed effects, the tested one too: leaving it out would bias
    its estimate towards zero. `units` ties replicates together.
    """
    scaled, mean, sd = standardise(values)
    sd = sd * (nan_sd(values) > 0)
    start = _start(scaled, settings, shared, units)
    first = start.current
    for number in range(settings["imputations"]):
        start.current = first.copy()
        start.run(np.random.default_rng([settings["seed"], number]))
        yield np.where(start.gaps, mean + sd * start.current, values)


def fit(values: Array, settings: Settings) -> State:
    """Learn the regressions without any label, for samples whose group must stay unknown."""
    scaled, mean, sd = standardise(values)
    chain = _start(scaled, settings, np.ones((len(values), 1)), None)
    rng = np.random.default_rng(settings["seed"])
    chain.run(rng)
    parts = [chain.redraw(features, rng) for features in chain.blocks(np.arange(values.shape[1]))]
    coefficients, residual_sd = (np.concatenate(each) for each in zip(*parts, strict=True))
    return {
        "mean": mean,
        "sd": sd * (nan_sd(values) > 0),
        "neighbours": chain.neighbours,
        "coefficients": coefficients,
        "residual_sd": residual_sd,
        "limit": np.full(len(mean), np.inf) if chain.limit is None else chain.limit,
    }


def apply(values: Array, state: State, settings: Settings) -> Array:
    """Give each gap its expected value, which is below the limit if there is one."""
    from scipy.special import log_ndtr

    scaled = (values - state["mean"]) / np.where(state["sd"] > 0, state["sd"], np.nan)
    rows, features = np.nonzero(np.isnan(scaled))
    scaled[rows, features] = 0
    coefficients, sd = state["coefficients"][features], state["residual_sd"][features]
    for _ in range(5):
        near = scaled[rows[:, None], state["neighbours"][features]]
        mean = coefficients[:, 0] + np.sum(coefficients[:, 1:] * near, axis=1)
        z = np.minimum((state["limit"][features] - mean) / sd, 20)
        scaled[rows, features] = mean - sd * np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    return np.where(np.isnan(values), state["mean"] + state["sd"] * scaled, values)
