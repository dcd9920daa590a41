"""Scores of held-out predictions, and their intervals."""

import numpy as np

from massmark.arrays import Array, group_means

_Z = 1.959964
_RESAMPLES = 300
_OVERLAP = 2.0
"""Held-out predictions are not independent, as their models share training subjects. For leave-one-out
that can double a score's variance (Bengio & Grandvalet 2004; Bates et al. 2024)."""


def pool(parts: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """From each split's (specimens, predictions), return every specimen's mean held-out prediction."""
    units, index = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
    return units, group_means(np.vstack([part[1] for part in parts]), index, len(units))


def auc(scores: Array, positive: Array) -> float:
    """Return the chance that a positive scores above a negative, with ties as half."""
    others = np.sort(scores[~positive])
    below = sum(np.searchsorted(others, scores[positive], side) for side in ("left", "right"))
    return float(np.mean(below) / 2 / len(others))


def log_odds(probabilities: Array, k: int) -> Array:
    """Odds keep their order where probabilities round to 1."""
    return np.log(probabilities[:, k] + 1e-300) - np.log(
        np.delete(probabilities, k, 1).sum(axis=1) + 1e-300
    )


def score(predicted: Array, truth: Array) -> dict[str, float]:
    """Score (specimens, classes) probabilities, or (specimens, 1) values of a continuous outcome.

    Of two classes the second is the positive. With more, sensitivity, specificity and AUC are means
    of each class against the rest. A score that needs an absent class is NaN.
    """
    if predicted.shape[1] == 1:
        squares = float(np.mean((predicted[:, 0] - truth) ** 2))
        return {"q2": 1 - squares / truth.var() if truth.var() else np.nan, "rmse": squares**0.5}
    called, present = predicted.argmax(axis=1), np.unique(truth)
    positives = [k for k in present if len(present) > 1 and (k or predicted.shape[1] > 2)]

    def mean(values: list[float]) -> float:
        return float(np.mean(values)) if values else np.nan

    return {
        "accuracy": float(np.mean(called == truth)),
        "balanced_accuracy": mean([np.mean(called[truth == k] == k) for k in present if positives]),
        "sensitivity": mean([np.mean(called[truth == k] == k) for k in positives]),
        "specificity": mean([np.mean(called[truth != k] != k) for k in positives]),
        "auc": mean([auc(log_odds(predicted, k), truth == k) for k in positives]),
        "brier": float(
            np.mean(np.sum((predicted - np.eye(predicted.shape[1])[truth]) ** 2, axis=1)) / 2
        ),
    }


def with_intervals(
    predicted: Array, truth: Array, subjects: Array, seed: int
) -> dict[str, tuple[float, float, float]]:
    """Return each score with its 95% interval, from resampling subjects and never splits.

    For a score in [0, 1] the variance sets the effective number of subjects in Wilson's interval,
    which is never more than there are. So a perfect score in a small study keeps a wide interval.
    """
    rng, members = (
        np.random.default_rng(seed),
        [np.flatnonzero(subjects == s) for s in np.unique(subjects)],
    )
    draws = []
    for _ in range(_RESAMPLES):
        rows = np.concatenate(
            [members[index] for index in rng.integers(len(members), size=len(members))]
        )
        draws.append(score(predicted[rows], truth[rows]))
    result = {}
    for name, estimate in score(predicted, truth).items():
        values = np.array([each[name] for each in draws if not np.isnan(each[name])] or [np.nan])
        if predicted.shape[1] == 1:
            low, high = estimate + np.sqrt(_OVERLAP) * (
                np.quantile(values, [0.025, 0.975]) - estimate
            )
            result[name] = (
                estimate,
                max(low, 0) if name == "rmse" else low,
                min(high, 1) if name == "q2" else high,
            )
            continue
        counted = (
            {"sensitivity": truth == 1, "specificity": truth == 0}.get(name)
            if predicted.shape[1] == 2
            else None
        )
        most = len(members) if counted is None else max(len(np.unique(subjects[counted])), 1)
        variance = _OVERLAP * values.var()
        result[name] = (
            estimate,
            *_wilson(
                estimate,
                min(most, estimate * (1 - estimate) / variance) if variance > 1e-12 else most,
            ),
        )
    return result


def _wilson(share: float, n: float) -> tuple[float, float]:
    n = max(n, 0.5)
    centre = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return float(np.clip(centre - half, 0, share)), float(np.clip(centre + half, share, 1))
