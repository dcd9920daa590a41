"""Posterior probabilities of features, or of places in whole spectra."""

from itertools import combinations
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, standardise
from massmark.bayes.chains import Problem, convergence, sample
from massmark.errors import InputError
from massmark.io.design import Design, codes

WIDTHS_BINS = (0.5, 1.0, 2.0)
"""SDs of the Gaussian basis functions. A bin is half a peak's width."""

_APART_BINS, _NEAR_BINS = 3, 1
_PAIRED = 12
_MOST_RHAT, _LEAST_ESS = 1.05, 100


def basis_terms(spectra: Array) -> tuple[Array, Array]:
    """Return (rows, terms): binned spectra weighted by each Gaussian. Also return each term's bin."""
    from scipy.ndimage import gaussian_filter1d

    terms = np.stack([gaussian_filter1d(spectra, width, axis=1) for width in WIDTHS_BINS], axis=2)
    return terms.reshape(len(spectra), -1), np.repeat(np.arange(spectra.shape[1]), len(WIDTHS_BINS))


def select(
    x: Array,
    names: dict[str, Any],
    design: Design,
    factors: list[list[str]],
    settings: Settings,
    threads: int = 1,
) -> dict[str, Any]:
    """Return the result tables. x: (specimens, features or bins), which `names` and `design` describe."""
    if len(set(design.group)) != 2:
        raise InputError(
            "bayes needs two classes with usable samples. Pool groups by classification.classes."
        )
    whole = settings["method"] == "spectra"
    terms, owner = basis_terms(x) if whole else (x, np.arange(x.shape[1]))
    fixed = np.hstack([np.ones((len(x), 1)), *map(design.encode, design.roles["covariates"])]).T
    levels = np.array([codes(each) for each in factors], np.int64).reshape(len(factors), len(x))
    problem = Problem(
        design.level_codes,
        standardise(terms)[0].T,
        owner / (_APART_BINS - 0.5 if whole else 1),
        fixed,
        levels,
    )
    models, slopes, deviances = sample(problem, settings, threads)
    used, draws, near = models >= 0, deviances.size, _NEAR_BINS * whole
    chosen = np.where(used, owner[models], -99)

    def around(weights: Array | None) -> Array:
        return (
            np.convolve(
                np.bincount(chosen[used], weights, x.shape[1]), np.ones(2 * near + 1), "same"
            )
            / draws
        )

    probability, best = around(None), list[int]()
    for place in np.argsort(-probability, kind="stable")[: _PAIRED * (4 * near + 1)]:
        best += [place] * all(abs(place - other) > 2 * near for other in best)
    inside = {
        names["feature"][place]: (np.abs(chosen - place) <= near).any(axis=2)
        for place in best[:_PAIRED]
    }
    pairs = list(combinations(inside, 2))
    watched = {"size": used.sum(axis=2), "deviance": deviances} | {
        f"inclusion of {k}": v for k, v in list(inside.items())[:5]
    }
    rhat, ess = np.array([convergence(each) for each in watched.values()]).T
    return {
        "inclusion": names
        | {
            "probability": probability,
            "coefficient": around(slopes[used]) / np.where(probability > 0, probability, np.nan),
        },
        "size": {
            "size": np.arange(models.shape[2] + 1),
            "probability": np.bincount(watched["size"].ravel(), None, models.shape[2] + 1) / draws,
        },
        "pairs": {
            "feature": [a for a, _ in pairs],
            "other": [b for _, b in pairs],
            "together": [np.mean(inside[a] & inside[b]) for a, b in pairs],
            "if_independent": [inside[a].mean() * inside[b].mean() for a, b in pairs],
        },
        "convergence": {
            "quantity": list(watched),
            "rhat": np.minimum(rhat, 99),
            "ess": ess,
            "converged": np.where((rhat <= _MOST_RHAT) & (ess >= _LEAST_ESS), "yes", "no"),
        },
    }
