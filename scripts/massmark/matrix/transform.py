"""Transforms of the quantities. Every logarithm is to base 2."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean
from massmark.matrix.learned import IDENTITY, Learned, State, learn_nothing
from massmark.numeric.scale import positive_log2


def _fit_shift(values: Array, settings: Settings) -> State:
    """The automatic shift is the 5th percentile of the positive values."""
    positive = values[values > 0]
    automatic = np.quantile(positive, 0.05) if len(positive) else 1.0
    return {"shift": np.array(automatic if settings["shift"] == "auto" else settings["shift"])}


def _fit_clr(values: Array, settings: Settings) -> State:
    return {"stand_in": np.fmin.reduce(positive_log2(values), axis=0) - 1}


def _centred_log_ratio(values: Array, state: State, settings: Settings) -> Array:
    """Aitchison's clr (Sinari et al. in Datta & Mertens 2017).

    Within the geometric mean, a missing part counts as half its feature's smallest value.
    """
    logs = positive_log2(values)
    return logs - nan_mean(np.where(np.isnan(logs), state["stand_in"], logs), 1)[:, None]


METHODS = {
    "log2": Learned(learn_nothing, lambda values, state, settings: positive_log2(values)),
    "shifted_log": Learned(
        _fit_shift, lambda values, state, settings: positive_log2(values + state["shift"])
    ),
    "clr": Learned(_fit_clr, _centred_log_ratio),
    "none": IDENTITY,
}
