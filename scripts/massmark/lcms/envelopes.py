"""Isotopic envelopes and their charge, from spacing, co-elution and the expected pattern."""

from functools import cache

import numpy as np

from massmark import Settings
from massmark.arrays import Array, first_per_key, nan_median, pairs_within
from massmark.numeric.isotopes import SPACING, averagine

_MOST_ISOTOPES = 8
_SPACING_DOUBT = 0.003
"""In Da. Isotopes of nitrogen and sulphur make a step shorter than carbon's."""


def find_envelopes(
    mz: Array, time: Array, values: Array, reach: Array, reach_s: float, settings: Settings
) -> tuple[Array, Array, Array]:
    """Return each trace's monoisotopic trace, its charge or 0, and its number of extra neutrons.

    mz: ascending, of one polarity. values: (runs, traces). reach: each trace's m/z tolerance in Th.
    """
    links = {
        z: _next(mz, time, values, reach, reach_s, z) for z in range(1, settings["max_charge"] + 1)
    }
    first, (charge, isotope) = np.arange(len(mz)), np.zeros((2, len(mz)), int)
    for start in np.flatnonzero(
        np.max([after for after, _ in links.values()], axis=0) >= 0
    ).tolist():
        if charge[start]:
            continue
        passing = []
        for z, (after, ratio) in links.items():
            chain, heights = [start], [1.0]
            while (
                len(chain) < _MOST_ISOTOPES
                and after[chain[-1]] >= 0
                and not charge[after[chain[-1]]]
            ):
                heights.append(heights[-1] * ratio[chain[-1]])
                chain.append(after[chain[-1]])
                misfit = chi_square(np.array(heights), mz[start] * z)
                passing += [(len(chain), -misfit, z, list(chain))] * (
                    misfit <= settings["max_chi_square"]
                )
        if passing:
            size, _, z, chain = max(passing)
            first[chain], charge[chain], isotope[chain] = start, z, np.arange(size)
    return first, charge, isotope


def chi_square(heights: Array, mass: float) -> float:
    """Pearson's statistic between the shares of the first traces and those of averagine."""
    expected = _expected(max(round(mass, -1), 10.0))[: len(heights)]
    expected = expected / expected.sum()
    return float(np.sum((heights / heights.sum() - expected) ** 2 / expected))


@cache
def _expected(mass: float) -> Array:
    return averagine(mass, _MOST_ISOTOPES) + 1e-4


def _next(
    mz: Array, time: Array, values: Array, reach: Array, reach_s: float, z: int
) -> tuple[Array, Array]:
    """Return each trace's next heavier one at charge z, or -1, and their median ratio over the runs."""
    wanted, doubt = mz + SPACING / z, reach + _SPACING_DOUBT / z
    one, other = pairs_within(mz, wanted - doubt, wanted + doubt)
    # An instrument that cannot tell this spacing from the next charge's has no say on it.
    near = (np.abs(time[one] - time[other]) <= reach_s) & (
        doubt[one] < (0.45 if z == 1 else SPACING / z / (z + 1))
    )
    one, other = one[near], other[near]
    best = first_per_key(
        one, np.hypot((mz[other] - wanted[one]) / doubt[one], (time[one] - time[other]) / reach_s)
    )
    after, ratio = np.full(len(mz), -1), np.full(len(mz), np.nan)
    ratio[one[best]] = nan_median(values[:, other[best]] / values[:, one[best]], 0)
    after[one[best]] = other[best]
    return np.where(np.isnan(ratio), -1, after), ratio
