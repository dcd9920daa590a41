"""Features that are likely another charge state, or an adduct, of the same molecule."""

import numpy as np

from massmark.arrays import Array, standardise

PROTON = 1.007276
SHIFTS = {
    "isotope peak": 1.003355,
    "oxidised form": 15.994915,
    "ammonium adduct": 17.026549,
    "water loss": -18.010565,
    "sodium adduct": 21.981944,
    "potassium adduct": 37.955882,
    "sinapinic acid adduct": 206.057909,
}

_LEAST_CORRELATION = 0.5
_LEAST_SHARED = 6
_SAME_TIME_S = 5.0


def find_partners(
    mz: Array, times: Array | None, values: Array, ppm: float
) -> list[tuple[int, str] | None]:
    """Return, for each feature, the feature that it derives from and how, if any.

    The m/z must fit within `ppm`, and the two must rise and fall together over the samples, since
    in a dense spectrum many distances fit by chance.
    """
    order = np.argsort(mz)[: np.count_nonzero(~np.isnan(mz))]
    parents = {f"{z}+ ion": z * (mz - PROTON) + PROTON for z in (2, 3)}
    parents |= {name: mz - shift for name, shift in SHIFTS.items()}
    best: list[tuple[int, str] | None] = [None] * len(mz)
    strength = np.full(len(mz), _LEAST_CORRELATION)
    for relation, expected in parents.items():
        low, high = (
            np.searchsorted(mz[order], expected * (1 + side * ppm * 1e-6)) for side in (-1, 1)
        )
        # A distance that the tolerance cannot resolve identifies nothing.
        for feature in np.flatnonzero((high > low) & (np.abs(expected - mz) > 4e-6 * ppm * mz)):
            for parent in order[low[feature] : high[feature]]:
                if times is not None and abs(times[feature] - times[parent]) > _SAME_TIME_S:
                    continue
                pair = values[:, [feature, parent]]
                pair = pair[~np.isnan(pair).any(axis=1)]
                if len(pair) >= _LEAST_SHARED:
                    correlation = standardise(pair)[0].prod(axis=1).sum() / (len(pair) - 1)
                    if correlation > max(strength[feature], 2.5 / np.sqrt(len(pair))):
                        best[feature], strength[feature] = (int(parent), relation), correlation
    return best
