"""Linear discriminants for more features than subjects, as scikit-learn estimators."""

from dataclasses import replace

import numpy as np

from massmark.arrays import Array
from massmark.classification.linear import Classes, LinearClassifier
from massmark.numeric.components import left_vectors

_FEATURES_PER_ROW = 5


class ShrinkageLda(LinearClassifier):
    """Within-class correlations shrink towards zero, and variances towards their median.

    Both intensities are estimated (Schäfer & Strimmer 2005; Opgen-Rhein & Strimmer 2007). The
    decorrelated class differences shrink too, so that features without signal add little noise.
    `support_` marks those that keep over half of theirs.
    Beyond five features for each row, only the best by t-score are used (Fan & Lv 2008), since the
    little noise of thousands would still drown a few markers.
    """

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        sd = np.sqrt(shrunken_variances(data.residuals) * len(data.residuals) / data.df)
        weights, self.support_ = np.zeros(data.means.shape), np.zeros(len(sd), bool)
        best = np.argsort(-data.sizes @ (data.means / sd) ** 2)[: _FEATURES_PER_ROW * len(data.x)]
        own = replace(data, means=data.means[:, best], residuals=data.residuals[:, best])
        weights[:, best], offsets, self.support_[best] = self._screened(own, sd[best])
        return weights, offsets

    def _screened(self, data: Classes, sd: Array) -> tuple[Array, Array, Array]:
        spread = data.residuals.std(axis=0)
        scaled = data.residuals / np.where(spread > 0, spread, np.inf)
        axes, eigenvalues = _eigen(scaled, len(scaled))
        self.shrinkage_ = _correlation_intensity(scaled, eigenvalues, data.df)
        along = (self.shrinkage_ + (1 - self.shrinkage_) * eigenvalues) ** -0.5
        rest = self.shrinkage_**-0.5

        def whiten(vectors: Array) -> Array:
            return rest * vectors + (vectors @ axes * (along - rest)) @ axes.T

        centroids = whiten(data.means / sd)
        shares = _signal_shares(data.sizes @ centroids**2, len(centroids) - 1)
        centroids *= shares
        return whiten(centroids) / sd, -np.sum(centroids**2, axis=1) / 2, shares > 0.5


class DiagonalLda(LinearClassifier):
    """Features count as independent, and their variances shrink (Datta & Mertens 2017, ch. 6)."""

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        weights = data.means / (shrunken_variances(data.residuals) * len(data.residuals) / data.df)
        return weights, -np.sum(weights * data.means, axis=1) / 2


class ShrunkenCentroidRda(LinearClassifier):
    """Guo et al. 2007; Stanford 2015, section 5.4.2.

    The covariance becomes `alpha` of itself plus 1 - `alpha` of the identity. The coefficients are
    then soft-thresholded at `threshold` times the largest of them, which drops features.
    """

    def __init__(self, alpha: float = 0.5, threshold: float = 0.0) -> None:
        self.alpha, self.threshold = alpha, threshold

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        axes, eigenvalues = _eigen(data.residuals, data.df)
        rest = 1 / (1 - self.alpha)
        along = 1 / (self.alpha * eigenvalues + 1 - self.alpha)
        weights = rest * data.means + (data.means @ axes * (along - rest)) @ axes.T
        weights = np.sign(weights) * np.maximum(
            np.abs(weights) - self.threshold * np.abs(weights).max(), 0
        )
        return weights, -np.sum(weights * data.means, axis=1) / 2


def _eigen(residuals: Array, divisor: int) -> tuple[Array, Array]:
    """Return the covariance's eigenvectors as columns, and its positive eigenvalues."""
    axes, squares = left_vectors(residuals.T, len(residuals))
    return axes, squares[: axes.shape[1]] / divisor


def _signal_shares(chi_squares: Array, df: int) -> Array:
    """Return the expected share of signal in each feature's class differences.

    Their variance is 1 + g times that of noise, and the mixture over g is estimated by EM.
    """
    gains = np.array([0, *2.0 ** np.arange(-2, 11)])[:, None]
    logs = -(chi_squares / (1 + gains) + df * np.log1p(gains)) / 2
    likelihood = np.exp(np.maximum(logs - logs.max(axis=0), -700))
    posterior = likelihood / likelihood.sum(axis=0)
    for _ in range(30):
        posterior = likelihood * (posterior.sum(axis=1, keepdims=True) + 0.5)
        posterior /= posterior.sum(axis=0)
    return np.sum(posterior * gains / (1 + gains), axis=0)


def shrunken_variances(residuals: Array) -> Array:
    squares = residuals**2
    variances = squares.mean(axis=0)
    target = np.median(variances[variances > 0]) if variances.any() else 1.0
    distance = np.sum((variances - target) ** 2)
    intensity = np.clip(squares.var(axis=0).sum() / len(squares) / (distance or 1), 0.01, 1)
    return intensity * target + (1 - intensity) * variances


def _correlation_intensity(scaled: Array, eigenvalues: Array, df: int) -> float:
    """Return the sum of the correlations' variances over the sum of their squares."""
    squares = scaled**2
    correlations = np.sum(eigenvalues**2) - np.sum(squares.mean(axis=0) ** 2)
    products = np.mean(squares.sum(axis=1) ** 2 - (squares**2).sum(axis=1))
    if correlations < 1e-9:
        return 1.0
    return float(np.clip((products - correlations) / df / correlations, 0.01, 1))
