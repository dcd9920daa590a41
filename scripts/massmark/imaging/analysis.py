"""Classifying every pixel from the labelled ones, alone and with its neighbours."""

from collections import Counter
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax

from massmark import Settings
from massmark.arrays import Array, standardise
from massmark.classification.discriminants import ShrinkageLda
from massmark.classification.rankers import fisher
from massmark.errors import InputError
from massmark.imaging.ising import neighbours_of, smooth
from massmark.io.design import codes
from massmark.io.features import FeatureMatrix
from massmark.matrix import impute
from massmark.numeric.scale import positive_log2

_TILE, _FOLDS, _IONS = 4, 5, 4


def pixels_of(records: list[dict[str, Any]], settings: Settings) -> list[tuple[str, int, int]]:
    """Return (image, x, y): from the sheet's columns `x` and `y`, or else from the files."""
    xs, ys = (settings[key] or [each.get(key) for each in records] for key in "xy")
    pixels = []
    for row, (image, x, y) in enumerate(zip(settings["images"], xs, ys, strict=True)):
        if "error" in records[row] and None in (x, y):
            pixels.append((image, -2 * row - 2, -2))
        elif not (str(x).isdecimal() and str(y).isdecimal()):
            raise InputError(
                f"the pixel '{settings['samples'][row]}' has no position. Give the sheet "
                "whole-numbered x and y."
            )
        else:
            pixels.append((image, int(x), int(y)))
    if twice := [pixel for pixel, uses in Counter(pixels).items() if uses > 1]:
        raise InputError(
            f"two rows of the sheet are the pixel at {twice[0][1:]}. Keep one, or add a column `image`."
        )
    return pixels


def classify_image(raw: FeatureMatrix, settings: Settings) -> dict[str, Any]:
    """Return the tables. Accuracy is measured on tiles of labelled pixels that were held out."""
    pixels, usable = (
        pixels_of(raw.samples, settings),
        np.array(["error" not in each for each in raw.samples]),
    )
    classes = sorted(set(filter(None, settings["labels"])))
    y = np.where(usable, [classes.index(each) if each else -1 for each in settings["labels"]], -1)
    logs = positive_log2(raw.values)
    logs = impute.METHODS["minimum"].apply(logs, impute.METHODS["minimum"].fit(logs, {}), {})
    x, (neighbours, weights) = (
        np.nan_to_num(standardise(logs)[0]),
        neighbours_of(pixels, settings["neighbours"]),
    )
    fold = np.full(len(y), -1)
    for k, name in enumerate(classes):
        tiles = codes(
            (image, a // _TILE, b // _TILE)
            for (image, a, b), own in zip(pixels, y, strict=True)
            if own == k
        )
        if len(set(tiles)) < 2 or min(len(tiles) - np.bincount(tiles % _FOLDS)) < 2:
            raise InputError(
                f"too few usable pixels are labelled '{name}'. Label a region over {_TILE} pixels wide."
            )
        fold[y == k] = tiles % _FOLDS
    # Each model leaves out one fold, and the last none. Its scores are log likelihoods, without the priors.
    scores = [
        _scores(x, y, (fold >= 0) & (fold != each)) * usable[:, None] for each in range(_FOLDS + 1)
    ]
    known = np.flatnonzero(y >= 0)
    held = np.array(scores)[fold[known], known]
    sharpness = minimize_scalar(
        lambda t: -log_softmax(t * held, axis=1)[np.arange(len(known)), y[known]].mean(),
        bounds=(0, 1),
    ).x
    right = np.zeros(len(y), bool)
    for each, own in enumerate(scores):
        evidence, fixed = sharpness * own, (fold >= 0) & (fold != each)
        evidence[fixed] = 1e3 * np.eye(len(classes))[y[fixed]]
        coupling = None if settings["coupling"] == "auto" else settings["coupling"]
        posterior, coupling = smooth(
            evidence, neighbours, weights, coupling, settings["sweeps"], settings["seed"]
        )
        right[fold == each] = (posterior.argmax(axis=1) == y)[fold == each]
    image, across, down = zip(*pixels, strict=True)
    placed = {
        "sample": settings["samples"],
        "image": image,
        "x": [None if each < 0 else each for each in across],
        "y": [None if each < 0 else each for each in down],
    }
    calls = {
        name: np.where(usable, np.array(classes)[each.argmax(axis=1)], "")
        for name, each in (("alone", scores[-1]), ("call", posterior))
    }
    best = np.argsort(-fisher(x[known], y[known], known, np.random.default_rng(0)))[:_IONS]
    return {
        "pixels": placed
        | {"label": settings["labels"]}
        | calls
        | {
            f"p_{name}": np.where(usable, p, np.nan)
            for name, p in zip(classes, posterior.T, strict=True)
        }
        | {"reason": [each.get("error", "") for each in raw.samples]},
        "ions": placed
        | {raw.features["feature"][each]: positive_log2(raw.values[:, each]) for each in best},
        "summary": {
            "coupling": [coupling],
            "accuracy_alone": [np.mean(held.argmax(axis=1) == y[known])],
            "accuracy_smoothed": [right[known].mean()],
        },
    }


def _scores(x: Array, y: Array, train: Array) -> Array:
    return ShrinkageLda().fit_unchecked(x[train], y[train]).scores(x) - np.log(
        np.bincount(y[train])
    )
