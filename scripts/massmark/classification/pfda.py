"""Pairwise fusion discriminant analysis (Guo 2010; Stanford 2015, section 5.4.1)."""

from itertools import combinations

import numpy as np

from massmark.arrays import Array
from massmark.classification.linear import Classes, LinearClassifier

_TOLERANCE = 1e-9


class PairwiseFusion(LinearClassifier):
    """Diagonal LDA whose class means are pulled together in pairs.

    For each feature it minimises the negative Gaussian log-likelihood plus `penalty` times the sum
    over pairs of |μ_k - μ_l| / |mean_k - mean_l|. A feature whose means all fuse drops out.
    """

    def __init__(self, penalty: float = 1.0) -> None:
        self.penalty = penalty

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        within = np.sum(data.residuals**2, axis=0) + 1e-6 * np.sum(data.x**2, axis=0) + 1e-12
        pairs = list(combinations(range(len(data.sizes)), 2))
        gaps = np.array([np.abs(data.means[k] - data.means[m]) + 1e-12 for k, m in pairs])
        fused, pulls = data.means.copy(), np.zeros(gaps.shape)
        variance = within / len(data.x)
        # Coordinate ascent on the dual: each pair pulls until it fuses or its bound is reached.
        for _ in range(500):
            before = fused.copy()
            for pull, gap, (k, m) in zip(pulls, gaps, pairs, strict=True):
                bound = self.penalty * variance / gap
                wanted = pull + (fused[k] - fused[m]) / (1 / data.sizes[k] + 1 / data.sizes[m])
                change = np.clip(wanted, -bound, bound) - pull
                fused[k] -= change / data.sizes[k]
                fused[m] += change / data.sizes[m]
                pull += change
            variance = (within + data.sizes @ (data.means - fused) ** 2) / len(data.x)
            if (np.abs(fused - before) <= _TOLERANCE * np.sqrt(variance)).all():
                break
        fused[:, np.ptp(fused, axis=0) < 1e3 * _TOLERANCE * np.sqrt(variance)] = 0
        self.means_, self.variances_ = fused, variance
        return fused / variance, -np.sum(fused**2 / variance, axis=1) / 2
