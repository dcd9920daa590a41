"""The exact conditional test of a yes or no in two groups, within strata.

With one stratum it is Fisher's test, and with subjects as strata it is McNemar's.
"""

from functools import reduce

import numpy as np
from scipy.special import gammaln

from massmark.arrays import Array, benjamini_hochberg


def _hypergeometric(total: int, marked: int, drawn: int) -> Array:
    k = np.arange(drawn + 1)
    cells = np.array([k, marked - k, drawn - k, total - marked - drawn + k])
    logs = np.where(
        (cells >= 0).all(axis=0), -gammaln(np.maximum(cells, 0) + 1).sum(axis=0), -np.inf
    )
    chances = np.exp(np.maximum(logs - logs.max(), -600)) * np.isfinite(logs)
    return chances / chances.sum()


def exact_test(yes: Array, side: Array, strata: Array) -> tuple[Array, Array]:
    """Return two-sided p for (units, features) `yes`, and the least p that its margins allow."""
    member = (strata == np.unique(strata)[:, None]) * 1.0
    totals, drawn = member.sum(axis=1).astype(int), (member @ side).astype(int)
    margins, which = np.unique((member @ yes).astype(int).T, axis=0, return_inverse=True)
    observed = yes[side].sum(axis=0)
    p, least = np.ones(yes.shape[1]), np.ones(yes.shape[1])
    for index, marked in enumerate(margins):
        chances = reduce(np.convolve, map(_hypergeometric, totals, marked, drawn))
        ordered = np.sort(chances)
        tails = np.cumsum(ordered)[np.searchsorted(ordered, chances * (1 + 1e-7), "right") - 1]
        features = which.ravel() == index
        p[features], least[features] = tails[observed[features]], tails[chances > 0].min()
    return np.minimum(p, 1), least


def discrete_q(p: Array, least: Array, level: float) -> Array:
    """Adjust over the tests that could reach significance at all (Tarone 1990; Gilbert 2005).

    That choice depends on the margins alone. The other tests get a q of 1.
    """
    ordered = np.sort(least)
    sizes = np.arange(1, len(p) + 2)
    enough = sizes[np.searchsorted(ordered, level / sizes, "right") <= sizes][0]
    family = least <= level / enough
    if not family.any():  # the tests tie for the last place, and stand or fall together
        family = least <= level / max(enough - 1, 1)
    return np.where(family, benjamini_hochberg(np.where(family, p, np.nan)), 1.0)
