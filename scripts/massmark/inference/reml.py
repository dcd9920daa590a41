"""Fitting one linear mixed model to many features, each with its own missing values."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from massmark.arrays import Array, standardise
from massmark.inference import kernel
from massmark.inference.pattern import analyse
from massmark.job import progress

BOUNDARY_THETA = 1e-4

_CHUNK = 64


@dataclass
class Fits:
    """What tests need, for F features, k random factors and m tested coefficients.

    state: (F,) one of the kernel's codes. df: (F,) values less estimable coefficients.
    theta: (F, k) random SDs over the residual SD. variance: (F,) the residual variance.
    criterion: (F,) -2 restricted log-likelihood.
    estimate: (F, m). covariance: (F, m, m). unscaled: the same over the residual variance.
    undetermined: (F, m, m). A contrast c is estimable where undetermined @ c is zero.
    slopes: (F, k, m, m) derivatives of the covariance, and spread: (F, k, k) the covariance of
    the parameters that they are taken along.
    """

    state: Array
    df: Array
    theta: Array
    variance: Array
    criterion: Array
    estimate: Array
    covariance: Array
    unscaled: Array
    undetermined: Array
    slopes: Array
    spread: Array

    @property
    def fitted(self) -> Array:
        return self.state == kernel.FITTED

    @property
    def at_boundary(self) -> Array:
        return (self.theta == 0).any(axis=1)


class Reml:
    """The model y = nuisance·a + tested·b + a random intercept for each factor + error.

    `nuisance` must span the constant. Without random factors this is least squares.
    """

    def __init__(
        self, nuisance: Array, tested: Array, random: Sequence[Array], threads: int = 1
    ) -> None:
        self._pattern = analyse(np.hstack([nuisance, tested]), random)
        self._k, self._m, self._threads = len(random), tested.shape[1], threads

    def fit(self, values: Array, theta: Array | None = None) -> Fits:
        """Fit (samples, features) values by REML, or at the given (k,) `theta`."""
        step = max(1, min(_CHUNK, 2_000_000 // (self._m + 1) ** 2))
        chunks = [values[:, first : first + step] for first in range(0, values.shape[1] or 1, step)]
        with ThreadPoolExecutor(self._threads) as pool:
            fitted = pool.map(lambda chunk: self._fit_chunk(chunk, theta), chunks)
            parts = [
                vars(part).values() for part in progress(fitted, len(chunks), "fitting models")
            ]
        return Fits(*map(np.concatenate, zip(*parts, strict=True)))

    def factor_df(self, values: Array, factor: int) -> Array:
        """Return how many dimensions one factor's levels add to the fixed effects, per feature.

        Each adds log θ² to the log determinant once θ is large.
        """
        alone = np.arange(self._k) == factor
        low, high = (self.fit(values, theta * alone).criterion for theta in (1e3, 1e3 * np.e))
        return np.round((high - low) / 2)

    def _fit_chunk(self, values: Array, theta: Array | None) -> Fits:
        size, k, m = values.shape[1], self._k, self._m
        scaled, _, sd = standardise(values)
        t = np.tile(np.arcsinh(np.ones(k) if theta is None else theta), (size, 1))
        state, df = np.zeros(size, np.intp), np.zeros(size, np.intp)
        criterion, hessian = np.full(size, np.nan), np.zeros((size, k, k))
        blocks = np.zeros((size, 1 + 2 * k, m + 1, m + 1))
        rows = np.ascontiguousarray(scaled.T)
        kernel.fit_features(
            self._pattern, rows, t, theta is None, state, df, criterion, hessian, blocks
        )
        failed = state == kernel.FAILED
        blocks[failed], hessian[failed] = 0, 0
        diagonal = np.einsum("...ii->...i", blocks)
        precision, variance = diagonal[..., :m], diagonal[..., m] * sd[:, None] ** 2
        solver = np.linalg.inv(np.tril(blocks[..., :m, :m], -1) + np.eye(m))
        unscaled = solver.swapaxes(2, 3) @ (precision[..., None] * solver)
        covariance = unscaled * variance[..., None, None]
        curvature, axes = np.linalg.eigh(hessian)
        inverse = np.divide(2, curvature, out=np.zeros_like(curvature), where=curvature > 1e-4)
        if theta is None:
            criterion += 2 * df * np.log(sd)
        return Fits(
            state=state,
            df=df,
            theta=np.where(t < BOUNDARY_THETA, 0, np.sinh(t)),
            variance=np.where(state == kernel.FITTED, variance[:, 0], np.nan),
            criterion=criterion,
            estimate=np.einsum("fi,fij->fj", blocks[:, 0, m, :m], solver[:, 0]) * sd[:, None],
            covariance=covariance[:, 0],
            unscaled=unscaled[:, 0],
            undetermined=(precision[:, 0, :, None] == 0) * solver[:, 0],
            slopes=(covariance[:, 1::2] - covariance[:, 2::2]) / (2 * kernel.STEP),
            spread=(axes * inverse[:, None, :]) @ axes.swapaxes(1, 2),
        )
