"""Scores of one split's predictions, and intervals over overlapping splits."""

import numpy as np

from massmark.arrays import Array

_Z = 1.959964


def auc(scores: Array, positive: Array) -> float:
    """Return the chance that a positive scores above a negative, with ties as half."""
    others = np.sort(scores[~positive])
    below = sum(np.searchsorted(others, scores[positive], side) for side in ("left", "right"))
    return float(np.mean(below) / 2 / len(others))


def score(probabilities: Array, classes: Array) -> dict[str, float]:
    """Score (subjects, classes) probabilities. Class 0 is the reference.

    With several classes, the AUC is the mean of each class against the rest.
    """
    correct, present = probabilities.argmax(axis=1) == classes, np.unique(classes)
    # Odds keep their order where probabilities round to 1.
    odds = [
        np.log(probabilities[:, k] + 1e-300)
        - np.log(np.delete(probabilities, k, 1).sum(1) + 1e-300)
        for k in present
    ]
    return {
        "accuracy": float(correct.mean()),
        "balanced_accuracy": float(np.mean([correct[classes == k].mean() for k in present])),
        "auc": float(
            np.mean([auc(each, classes == k) for each, k in zip(odds, present, strict=True)])
        ),
    }


def interval(mean: float, scores: Array, test_share: float, n_subjects: int) -> tuple[float, float]:
    """Return the 95% interval around a score in [0, 1], from its values in the single splits.

    Their variance allows for the overlap of the splits (Nadeau & Bengio 2003). It sets the effective
    number of subjects in Wilson's interval, which is never more than there are.
    """
    variance = (1 / len(scores) + test_share / (1 - test_share)) * np.var(scores, ddof=1)
    spread = np.mean(scores) * (1 - np.mean(scores))
    n = min(n_subjects, spread / variance) if variance > 1e-12 else n_subjects
    centre = (mean + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * np.sqrt(mean * (1 - mean) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return max(min(centre - half, mean), 0.0), min(max(centre + half, mean), 1.0)
