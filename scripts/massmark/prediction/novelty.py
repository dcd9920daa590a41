"""Noticing a sample that is unlike all training samples, for which no class probability means much."""

from dataclasses import dataclass

import numpy as np

from massmark.arrays import Array, group_means, robust_sd

_USUAL_SHARE = 0.8


@dataclass
class Novelty:
    """centroids, usual: (classes, features); `usual` marks what a class nearly always has.

    limit: the distance beyond which a sample is strange. least_found: the same for the share of the
    usual features that are detected.
    """

    centroids: Array
    sd: Array
    usual: Array
    typical: float
    limit: float
    least_found: float

    @classmethod
    def fit(cls, x: Array, detected: Array, classes: Array, subjects: Array) -> "Novelty":
        """Each training row is measured against the centroid of its class without its own subject."""
        size = int(classes.max()) + 1
        centroids, totals = group_means(x, classes, size), np.bincount(classes)[classes, None]
        own = np.unique(subjects * size + classes, return_inverse=True)[1]
        counts = np.bincount(own)[own, None]
        others = (
            centroids[classes] * totals - group_means(x, own, int(own.max()) + 1)[own] * counts
        ) / np.maximum(totals - counts, 1)
        variance = np.mean((x - others) ** 2, axis=0)
        sd = np.sqrt((variance + np.median(variance)) / 2 + 1e-12)
        logs = np.log(np.sqrt(np.mean(((x - others) / sd) ** 2, axis=1)) + 1e-9)
        limit = np.median(logs) + max(4 * robust_sd(logs), np.log(1.5))
        usual = group_means(detected * 1.0, classes, size) >= _USUAL_SHARE
        self = cls(centroids, sd, usual, float(np.exp(np.median(logs))), float(np.exp(limit)), 0.0)
        self.least_found = 0.8 * float(np.quantile(self._found(detected), 0.05))
        return self

    def _found(self, detected: Array) -> Array:
        totals = self.usual.sum(axis=1)
        return np.max(
            np.where(totals > 0, detected * 1.0 @ self.usual.T / np.maximum(totals, 1), 1), axis=1
        )

    def warnings(self, x: Array, detected: Array) -> list[str]:
        """Return what is strange about each row, or ''."""
        distances = np.sqrt(
            np.min(
                [np.mean(((x - each) / self.sd) ** 2, axis=1) for each in self.centroids], axis=0
            )
        )
        lines = []
        for distance, found in zip(distances, self._found(detected), strict=True):
            reasons = [
                f"it is {distance / self.typical:.1f} times as far from every class as is typical"
            ] * bool(distance > self.limit)
            reasons += [f"it has only {found:.0%} of the usual features"] * bool(
                found < self.least_found
            )
            lines.append(
                "unlike the training samples: " + ", and ".join(reasons) if reasons else ""
            )
        return lines
