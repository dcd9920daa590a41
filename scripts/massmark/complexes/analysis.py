"""The result tables of the complexes."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.complexes.presence import Records, score_presence
from massmark.errors import InputError
from massmark.inference import tables
from massmark.inference.differential import analyse
from massmark.inference.inputs import Tested
from massmark.io.sets import find_members, read_sets
from massmark.matrix import normalise

DIFFERENTIAL = ("complex", "contrast", "difference", "se", "df", "p", "q", "status", "measured")


def analyse_complexes(
    tested: Tested, settings: Settings
) -> tuple[Records, Records, dict[str, Any]]:
    """Return the complexes' presence, the missing proteins, and the tests of the complexes."""
    path, least = settings["file"], settings["min_size"]
    sets = {name: members for name, members in read_sets(path).items() if len(members) >= least}
    if not sets:
        raise InputError(
            f"{path}: no set has {least} members. Check the file, or complexes.min_size."
        )
    places = find_members(set().union(*sets.values()), tested.matrix.features, path)
    seen = {}
    for level in tested.design.levels:
        detected = np.sum(~tested.missing[np.array(tested.design.group) == level], axis=0)
        seen[level] = {name for name, own in places.items() if detected[own].any()}
    measured = {
        name: sorted({place for member in members for place in places.get(member, [])})
        for name, members in sets.items()
    }
    measured = {name: own for name, own in measured.items() if len(own) >= least}
    return *score_presence(sets, seen, settings), _differential(tested, measured, settings)


def complex_scores(tested: Tested, measured: dict[str, list[int]], settings: Settings) -> Array:
    """Return (samples, complexes): the mean gene-fuzzy score of each one's measured members."""
    scores = tested.values
    if tested.matrix.notes["matrix"]["scale"] != "score":
        scores = normalise.METHODS["gfs"].apply(scores, {}, settings)
    return np.column_stack([scores[:, own].mean(axis=1) for own in measured.values()])


def _differential(
    tested: Tested, measured: dict[str, list[int]], settings: Settings
) -> dict[str, Any]:
    if tested.obstacle or not measured:
        return dict.fromkeys(DIFFERENTIAL, ())
    # Scores pile up at 0 and 1, so their variances follow no prior to moderate by.
    scores, chosen = complex_scores(tested, measured, settings), settings | {"moderate": False}
    table = tables.differential_table(
        list(measured), analyse(scores, tested.design, tested.model, chosen)
    )
    table |= {"complex": table["feature"], "difference": table["log2_fc"]}
    table["measured"] = [len(measured[name]) for name in table["complex"]]
    return {name: table[name] for name in DIFFERENTIAL}
