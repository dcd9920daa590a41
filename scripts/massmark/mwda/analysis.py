"""The Fisher quotient of every m/z slice, its permutation p, and the features behind the hits."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, benjamini_hochberg, spread_evenly
from massmark.io.design import Design
from massmark.job import progress
from massmark.mwda import slices
from massmark.mwda.cube import Cube

FINE_TH = 0.01

_BLOCK_CELLS = 20_000_000
_MOST_REBINNED = 500


def analyse_cube(cube: Cube, design: Design, settings: Settings) -> dict[str, Any]:
    """Return the columns of mwda.tsv. `design` has the cube's runs. All slices share one null."""
    width, first = settings["width_th"], np.unique(design.units, return_index=True)[1]
    centres, rng = cube.filled_bins(width) * width, np.random.default_rng([settings["seed"], 5])
    labellings = [design, *(design.shuffled(rng) for _ in range(settings["permutations"]))]
    bases = [slices.class_basis(each.level_codes[first]) for each in labellings]
    size = max(1, _BLOCK_CELLS // (cube.specimens * max(len(cube.times), cube.specimens)))
    count = settings["components"]
    if count == "auto":
        trial = cube.slices(centres[spread_evenly(len(centres), min(size, 100))], width)
        count = round(slices.scree_knees(slices.components(trial)[1]).mean())
    count = max(1, min(count, cube.specimens - bases[0].shape[1] - 1))
    blocks = np.array_split(centres, -(-len(centres) // size))
    parts = [
        _block(cube.slices(each, width), bases, count)
        for each in progress(blocks, len(blocks), "MWDA")
    ]
    fisher, t, points = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    p, precise = _pooled_p(fisher), np.full(len(centres), np.nan)
    hits = p <= settings["level"]
    for each in np.argsort(-fisher[0])[: min(hits.sum(), _MOST_REBINNED)]:
        precise[each] = _rebin(cube, centres[each], width, bases[0], count, points[each])
    return {
        "mz": np.abs(centres),
        "polarity": np.where(centres < 0, "negative", "positive"),
        "rt_s": cube.times[points],
        "fisher": fisher[0],
        "p": p,
        "q": benjamini_hochberg(p),
        "hit": np.where(hits, "yes", "no"),
        "precise_mz": np.abs(precise),
        "t": t[0],
        "t_p": _pooled_p(t),
        "components": np.full(len(p), count),
    }


def _block(cube: Array, bases: list[Array], count: int) -> tuple[Array, Array, Array]:
    scores, eigenvalues = (each[..., :count] for each in slices.components(cube))
    fits, totals = (
        [slices.fisher_quotients(scores, basis) for basis in bases],
        np.sum(cube**2, axis=1),
    )
    points = slices.marker_points(cube, scores, eigenvalues, fits[0][1], bases[0])
    return (
        np.array([fit[0] for fit in fits]),
        np.array([slices.best_t(cube, totals, b) for b in bases]),
        points,
    )


def _pooled_p(statistics: Array) -> Array:
    null = np.sort(statistics[1:], axis=None)
    return (1 + len(null) - np.searchsorted(null, statistics[0] * (1 - 1e-9))) / (1 + len(null))


def _rebin(cube: Cube, centre: float, width: float, basis: Array, count: int, point: int) -> float:
    """Return the fine bin of the highest quotient, among those that differ at the marker's time."""
    centres = centre + FINE_TH * np.arange(-(half := round(width / FINE_TH / 2)), half + 1)
    parts = np.array_split(
        centres, 1 + len(centres) * cube.specimens * len(cube.times) // _BLOCK_CELLS
    )
    quotients, differences = [], []
    for part in filter(len, parts):
        fine = cube.slices(part, FINE_TH)
        quotients.append(slices.fisher_quotients(slices.components(fine)[0][..., :count], basis)[0])
        differences.append(np.linalg.norm(fine[:, :, point] @ basis, axis=1))
    difference = np.concatenate(differences)
    return float(
        centres[np.argmax(np.concatenate(quotients) * (difference >= 0.2 * difference.max()))]
    )


def link_features(
    table: dict[str, Any], features: dict[str, list[Any]], notes: Settings, width: float
) -> list[str]:
    """Name, for each hit, the nearest feature in its slice, within three tolerances of its time."""
    mz, time = np.array(features["mz"]), np.array(features["rt_s"])
    polarity, names = (
        np.array(features.get("polarity", ["positive"] * len(mz))),
        [""] * len(table["mz"]),
    )
    for hit in np.flatnonzero(table["hit"] == "yes"):
        apart = np.abs(time - table["rt_s"][hit]) / notes["tolerance_s"]
        near = (
            (np.abs(mz - table["mz"][hit]) <= 0.6 * width)
            & (apart <= 3)
            & (polarity == table["polarity"][hit])
        )
        cost = apart + np.nan_to_num(np.abs(mz - table["precise_mz"][hit])) / (
            FINE_TH + mz * notes["tolerance"]
        )
        names[hit] = (
            features["feature"][np.argmin(np.where(near, cost, np.inf))] if near.any() else ""
        )
    return names
