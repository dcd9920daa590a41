"""Filling in missing values (Stanford 2015, sections 4.1.1 and 6.3.2). No method sees a label.

A feature without any value in the training samples cannot be imputed, and stays missing.
"""

import hashlib

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean, nan_median, nan_sd, standardise
from massmark.matrix import chained
from massmark.matrix.learned import Learned, State
from massmark.numeric.neighbours import most_similar


def _fill_constant(values: Array, state: State, settings: Settings) -> Array:
    return np.where(np.isnan(values), state["value"], values)


def _sd(values: Array) -> Array:
    """Return each feature's SD. A feature with one value takes the median of the others'."""
    sd = nan_sd(values)
    return np.where(np.isnan(sd), np.nan_to_num(nan_median(sd, 0)), sd)


def _fit_minimum(values: Array, settings: Settings) -> State:
    return {"value": np.fmin.reduce(values, axis=0) - _sd(values) / 2}


def _fit_normal(values: Array, settings: Settings) -> State:
    sd = _sd(values)
    return {
        "mean": nan_mean(values, 0) - settings["shift_sd"] * sd,
        "sd": settings["width_sd"] * sd,
    }


def _draw_normal(values: Array, state: State, settings: Settings) -> Array:
    """A sample's draws follow from the seed and its own values, wherever it stands in a table."""
    result = values.copy()
    for row in result:
        own = hashlib.sha256(np.nan_to_num(row).astype(np.float32).tobytes()).digest()[:8]
        rng = np.random.default_rng([settings["seed"], int.from_bytes(own)])
        np.copyto(
            row, state["mean"] + state["sd"] * rng.standard_normal(len(row)), where=np.isnan(row)
        )
    return result


def _fit_knn(values: Array, settings: Settings) -> State:
    """Troyanskaya et al. 2001: a feature's neighbours are the features that vary most like it."""
    scaled, mean, sd = standardise(values)
    neighbours = most_similar(scaled, 3 * settings["neighbours"], signed=True)
    return {"mean": mean, "sd": sd * (nan_sd(values) > 0), "neighbours": neighbours}


def _from_neighbours(values: Array, state: State, settings: Settings) -> Array:
    """Average, in SDs from their means, the nearest neighbours that the sample has."""
    result = values.copy()
    for row in result:
        gaps = np.flatnonzero(np.isnan(row))
        near = ((row - state["mean"]) / np.where(state["sd"] > 0, state["sd"], np.nan))[
            state["neighbours"][gaps]
        ]
        near[np.cumsum(~np.isnan(near), axis=1) > settings["neighbours"]] = np.nan
        row[gaps] = state["mean"][gaps] + state["sd"][gaps] * np.nan_to_num(nan_mean(near, 1))
    return result


def _fit_pca(values: Array, settings: Settings) -> State:
    """Regularised iterative PCA (Josse & Husson 2012): components shrink by the noise."""
    scaled, mean, sd = standardise(values)
    gaps, filled = np.isnan(scaled), np.nan_to_num(scaled)
    room = max(min(len(values) - 1, values.shape[1]), 1)
    rank = settings["components"]
    if rank == "auto":  # those above the largest singular value that noise would give
        singular = np.linalg.svd(filled, compute_uv=False)
        rank = int(np.clip((singular > np.sqrt(filled.shape).sum()).sum(), 1, 10))
    rank = min(rank, room - 1)
    loadings = np.linalg.svd(filled, full_matrices=False)[2][:rank].T
    for _ in range(200):
        centre = filled.mean(axis=0)
        centred = filled - centre
        scores = np.linalg.qr(centred @ loadings)[0]
        loadings, singular, turn = np.linalg.svd(centred.T @ scores, full_matrices=False)
        noise = max((np.sum(centred**2) - np.sum(singular**2)) / (room - rank), 1e-9)
        signal = np.maximum(singular**2 - noise, 0)
        fitted = centre + (scores @ turn.T * signal / np.maximum(singular, 1e-12)) @ loadings.T
        change = np.abs(fitted - filled)[gaps].max(initial=0)
        filled[gaps] = fitted[gaps]
        if change < 1e-4:
            break
    sd = sd * (nan_sd(values) > 0)
    return {"mean": mean + sd * centre, "sd": sd, "loadings": loadings * np.sqrt(signal / noise)}


def _from_components(values: Array, state: State, settings: Settings) -> Array:
    """Score a sample on the features that it has, by ridge regression, and predict the others."""
    result, loadings = values.copy(), state["loadings"]
    for row in result:
        seen = ~np.isnan(row) & (state["sd"] > 0)
        own, scaled = loadings[seen], (row - state["mean"])[seen] / state["sd"][seen]
        scores = np.linalg.solve(own.T @ own + np.eye(own.shape[1]), own.T @ scaled)
        np.copyto(row, state["mean"] + state["sd"] * (loadings @ scores), where=np.isnan(row))
    return result


METHODS = {
    "minimum": Learned(_fit_minimum, _fill_constant),
    "median": Learned(lambda values, settings: {"value": nan_median(values, 0)}, _fill_constant),
    "normal": Learned(_fit_normal, _draw_normal),
    "knn": Learned(_fit_knn, _from_neighbours),
    "pca": Learned(_fit_pca, _from_components),
    "chained": Learned(chained.fit, chained.apply),
}
