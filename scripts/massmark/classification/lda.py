"""Linear discriminant analysis with a shrunken covariance, for more features than subjects."""

from typing import Self

import numpy as np

from massmark.arrays import Array, group_means


class ShrinkageLda:
    """Within-class correlations shrink towards zero, and variances towards their median.

    Both intensities are estimated (Schäfer & Strimmer 2005; Opgen-Rhein & Strimmer 2007). The
    decorrelated class differences shrink too, so that features without signal add little noise. All
    algebra is in the space of the subjects, so the cost is linear in the features.
    """

    def fit(self, x: Array, y: Array) -> Self:
        self.classes_, classes = np.unique(y, return_inverse=True)
        means = group_means(x, classes, len(self.classes_))
        residuals = x - means[classes]
        n, df = len(x), max(len(x) - len(means), 1)
        sd = np.sqrt(_shrunken_variances(residuals) * n / df)
        spread = residuals.std(axis=0)
        scaled = residuals / np.where(spread > 0, spread, np.inf)
        _, singular, axes = np.linalg.svd(scaled, full_matrices=False)
        eigenvalues = singular**2 / n
        self.shrinkage_ = _correlation_intensity(scaled, eigenvalues, df)
        centre = x.mean(axis=0)
        shrunken = self.shrinkage_ + (1 - self.shrinkage_) * eigenvalues

        def whiten(vectors: Array) -> Array:
            rest = self.shrinkage_**-0.5
            return rest * vectors + (vectors @ axes.T * (shrunken**-0.5 - rest)) @ axes

        sizes = np.bincount(classes)
        centroids = whiten((means - centre) / sd)
        centroids *= _signal_shares(sizes @ centroids**2, len(sizes) - 1)
        self.coef_ = whiten(centroids) / sd
        self.intercept_ = np.log(sizes / n) - np.sum(centroids**2, axis=1) / 2 - self.coef_ @ centre
        return self

    def predict_proba(self, x: Array) -> Array:
        scores = x @ self.coef_.T + self.intercept_
        odds = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -700))
        return odds / odds.sum(axis=1, keepdims=True)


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


def _shrunken_variances(residuals: Array) -> Array:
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
