"""The arithmetic of a fitted classifier. Saved models rely on it, so a form never changes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark.arrays import Array, group_means, softmax

_MARGIN_LOG_ODDS = 2.0
"""A support vector machine has no probabilities. A point on its margin is given these log odds."""


def _quadratic(form: dict[str, Any], x: Array) -> Array:
    distances = [
        np.sum(((x - mean) * root if root.ndim == 1 else (x - mean) @ root) ** 2, axis=1)
        for mean, root in zip(form["means"], form["roots"], strict=True)
    ]
    return softmax(form["offsets"] - np.transpose(distances) / 2)


def _kernel(form: dict[str, Any], x: Array) -> Array:
    scores = []
    for machine in form["machines"]:
        vectors = machine["vectors"]
        squares = (x**2).sum(axis=1)[:, None] + (vectors**2).sum(axis=1) - 2 * x @ vectors.T
        scores.append(
            np.exp(-np.minimum(squares / x.shape[1], 700)) @ machine["weights"] + machine["offset"]
        )
    both = [0 * scores[0], *scores] if len(scores) == 1 else scores
    return softmax(_MARGIN_LOG_ODDS * np.transpose(both))


def _forest(form: dict[str, Any], x: Array) -> Array:
    nodes, rows = np.tile(form["roots"], (len(x), 1)), np.arange(len(x))[:, None]
    x = x.astype(np.float32)  # as the trees saw it
    for _ in form["cuts"]:
        above = x[rows, np.maximum(form["features"][nodes], 0)] > form["cuts"][nodes]
        before, nodes = nodes, form["children"][above.astype(int), nodes]
        if (before == nodes).all():
            break
    return form["shares"][nodes].mean(axis=1)


_FORMS = {
    "linear": lambda form, x: softmax(x @ form["weights"].T + form["offsets"]),
    "quadratic": _quadratic,
    "kernel": _kernel,
    "forest": _forest,
    "regression": lambda form, x: x @ form["weights"].T + form["offsets"],
}


@dataclass
class Predictor:
    """A fitted model on the standardised `columns`. classes: the codes that it was trained on.

    axes: (features, components), if the columns are principal components and not features.
    """

    columns: Array
    mean: Array
    sd: Array
    classes: Array
    n_classes: int
    form: dict[str, Any]
    parameters: dict[str, Any]
    axes: Array | None = None

    def predict(self, x: Array) -> Array:
        """Return (rows, classes) probabilities; for a continuous outcome, (rows, 1) values."""
        result = np.zeros((len(x), self.n_classes))
        x = x if self.axes is None else x @ self.axes
        scaled = (x[:, self.columns] - self.mean) / self.sd
        result[:, self.classes] = _FORMS[self.form["form"]](self.form, scaled)
        return result

    @property
    def used(self) -> Array:
        """The columns that the model selected."""
        if self.axes is not None:
            return self.columns[:0]
        if "support" in self.form:
            return self.columns[self.form["support"]]
        if self.form["form"] == "linear":
            return self.columns[np.ptp(self.form["weights"], axis=0) > 1e-10]
        if self.form["form"] == "forest":
            return self.columns[np.unique(self.form["features"][self.form["features"] >= 0])]
        return self.columns

    def predict_specimens(self, complete: Array, averaged: Array, units: Array) -> Array:
        """Average rows by the codes `averaged`, predict, and average the predictions by `units`."""
        _, first, averaged = np.unique(averaged, return_index=True, return_inverse=True)
        present, units = np.unique(units[first], return_inverse=True)
        return group_means(
            self.predict(group_means(complete, averaged, len(first))), units, len(present)
        )
