"""One list of the features of all scenarios."""

from typing import Any

import numpy as np

from massmark.arrays import Array, first_per_key, pairs_within
from massmark.io.features import FeatureMatrix


class Catalogue:
    """A feature keeps the name that it has in the first scenario to measure it."""

    def __init__(self) -> None:
        self.features: list[dict[str, Any]] = []
        self._places: dict[str, int] = {}

    def add(self, matrix: FeatureMatrix) -> dict[str, int]:
        """Return the places of the matrix's features, which join the list if they are new.

        Features that came from spectra are matched by position, and a table's by identifier.
        """
        own = [
            dict(zip(matrix.features, row, strict=True))
            for row in zip(*matrix.features.values(), strict=True)
        ]
        if aligned := matrix.notes.get("align"):
            places = self._by_position(own, aligned)
        else:
            places = [self._places.get(each["feature"], -1) for each in own]
        found = {}
        for feature, place in zip(own, places, strict=True):
            found[feature["feature"]] = self._append(feature) if place < 0 else place
        return found

    def _append(self, feature: dict[str, Any]) -> int:
        name = feature["feature"]
        while name in self._places:
            name += "'"
        self._places[name] = len(self.features)
        self.features.append(feature | {"feature": name})
        return self._places[name]

    def _by_position(self, own: list[dict[str, Any]], notes: dict[str, Any]) -> list[int]:
        """Pairs within the alignment's tolerance are matched one to one, the nearest first."""

        def positions(features: list[dict[str, Any]]) -> Array:
            """A negative ion is put out of any positive one's reach."""
            rows = [
                (
                    each.get("mz") or np.nan,
                    (each.get("rt_s") or 0) + 1e9 * (each.get("polarity") == "negative"),
                )
                for each in features
            ]
            return np.array(rows, float).reshape(-1, 2).T

        (mz, time), (known_mz, known_time) = positions(own), positions(self.features)
        order, places = np.argsort(known_mz), np.full(len(own), -1)
        reach = mz * np.interp(mz, *notes["tolerance_by_mz"])
        new, old = pairs_within(known_mz[order], mz - reach, mz + reach)
        old = order[old]
        apart = (time[new] - known_time[old]) / notes.get("tolerance_s", np.inf)
        cost = np.hypot((mz[new] - known_mz[old]) / reach[new], apart)
        open_ = np.flatnonzero(np.abs(apart) <= 1)
        while len(open_):
            ours, theirs = (first_per_key(side[open_], cost[open_]) for side in (new, old))
            best = np.intersect1d(ours, theirs)
            places[new[open_[best]]] = old[open_[best]]
            open_ = open_[(places[new[open_]] < 0) & ~np.isin(old[open_], places)]
        return places.tolist()
