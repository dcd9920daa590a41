"""Forward selection for a continuous outcome (Hageman et al. in Datta & Mertens 2017, ch. 13)."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.classification.forms import Predictor
from massmark.classification.tuning import Training

NAME = "forward_selection"


def forward_path(x: Array, y: Array, new: Array, steps: int) -> tuple[list[int], Array]:
    """Return the features in the order chosen, and (steps, new rows) predictions after each.

    The chosen feature is projected out of the others, so that no model is ever refitted.
    """
    x, new, rest = x - x.mean(axis=0), new - x.mean(axis=0), y - y.mean()
    least = 1e-10 * np.sum(x**2, axis=0) + 1e-300
    chosen, predictions = [], np.full((steps, len(new)), y.mean())
    for step in range(steps):
        squares = np.sum(x**2, axis=0)
        gains = np.where(squares > least, (rest @ x) ** 2 / np.maximum(squares, least), -1)
        best = int(gains.argmax())
        if gains[best] < 0:
            break
        chosen.append(best)
        column, new_column = x[:, best].copy(), new[:, best].copy()
        slope, shares = rest @ column / squares[best], column @ x / squares[best]
        predictions[step:] += slope * new_column
        rest, x, new = (
            rest - slope * column,
            x - np.outer(column, shares),
            new - np.outer(new_column, shares),
        )
    return chosen, predictions


def select_and_fit(data: Training, settings: Settings) -> Predictor:
    """Choose the size, up to the square root of the subjects, that predicts the inner folds best."""
    steps = max(1, int(np.sqrt(len(np.unique(data.subjects)))))
    errors = np.zeros(steps)
    for test in data.folds(settings):
        if not test.all():
            predictions = forward_path(data.x[~test], data.y[~test], data.x[test], steps)[1]
            errors += np.sum((predictions - data.y[test]) ** 2, axis=1)
    columns = np.array(
        forward_path(data.x, data.y, data.x[:0], int(errors.argmin()) + 1)[0], np.intp
    )
    mean = data.x[:, columns].mean(axis=0)
    weights = np.linalg.lstsq(data.x[:, columns] - mean, data.y - data.y.mean(), rcond=None)[0]
    form = {"form": "regression", "weights": weights[None], "offsets": np.array([data.y.mean()])}
    return Predictor(columns, mean, np.ones(len(columns)), np.zeros(1, np.intp), 1, form, {})
