"""Functional class scoring (Goh & Wong 2017): a complex that is mostly seen predicts its other members."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, benjamini_hochberg

Records = list[dict[str, Any]]

PRESENCE = ("complex", "group", "size", "observed", "p", "q")
MISSING = ("protein", "group", "complex", "q", "seen_in_other_groups")


def overlap_p(
    sizes: Array, overlaps: Array, pool: int, seen: int, draws: int | None, seed: int
) -> Array:
    """Return how often a random set of each size holds at least as many of the `seen` proteins.

    Without `draws` this is the limit for endless draws, the hypergeometric tail.
    """
    if not draws:
        from scipy.stats import hypergeom

        return hypergeom.sf(overlaps - 1, pool, seen, sizes)
    rng, hits = np.random.default_rng(seed), np.zeros(len(sizes))
    for _ in range(draws):  # the start of one random order is a random set of any size
        hits += (
            np.cumsum(rng.choice(pool, sizes.max(), replace=False) < seen)[sizes - 1] >= overlaps
        )
    return (hits + 1) / (draws + 1)


def score_presence(
    sets: dict[str, list[str]], seen: dict[str, set[str]], settings: Settings
) -> tuple[Records, Records]:
    """`seen` has each group's detected proteins. Return the complexes, and the predicted proteins."""
    pool, anywhere = set().union(*sets.values()), set().union(*seen.values())
    sizes, scored, predicted = np.array([len(each) for each in sets.values()]), Records(), Records()
    for group, own in seen.items():
        overlaps = np.array([len(own.intersection(each)) for each in sets.values()])
        p = overlap_p(
            sizes, overlaps, len(pool), len(own & pool), settings["draws"], settings["seed"]
        )
        columns = zip(
            sets, [group] * len(sets), sizes, overlaps, p, benjamini_hochberg(p), strict=True
        )
        rows = sorted(
            (dict(zip(PRESENCE, row, strict=True)) for row in columns), key=lambda r: r["p"]
        )
        best: dict[str, dict[str, Any]] = {}
        for row in (row for row in rows if row["q"] < settings["fdr"]):
            for protein in (each for each in sets[row["complex"]] if each not in own):
                elsewhere = "yes" if protein in anywhere else "no"
                best.setdefault(
                    protein, row | {"protein": protein, "seen_in_other_groups": elsewhere}
                )
        scored, predicted = scored + rows, predicted + list(best.values())
    return scored, predicted
