"""Block randomisation of subjects to plates and run order (ch. 1)."""

from collections import Counter
from typing import Any

import numpy as np

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import codes
from massmark.io.small import heading_of, levels_of, naming_column

_ADDED = ("sample", "file", "plate", "run_order")


def randomise(subjects: dict[str, list[str]], settings: Settings) -> list[dict[str, Any]]:
    """Return the rows of a sample sheet.

    Strata are dealt to the plates in turn, so a group or stratum differs between plates by one at most.
    """
    path, named = settings["subjects"], naming_column(subjects, "subject", "sample", "id")
    ids, rng = subjects[named], np.random.default_rng(settings["seed"])
    if repeated := [name for name, uses in Counter(ids).items() if uses > 1 or not name]:
        raise InputError(
            f"{path}: the subject '{repeated[0]}' is unnamed or listed twice. Give each one row."
        )
    if not settings["balance"] or settings["plates"] > len(ids):
        raise InputError(
            "planning.randomise needs `balance`, such as [group], and no more plates than subjects."
        )
    balanced = [heading_of(subjects, name, path) for name in settings["balance"]]
    strata, plate = (
        [codes(levels_of(subjects, name, path)) for name in balanced],
        np.empty(len(ids), int),
    )
    dealt = np.lexsort([rng.random(len(ids)), *strata[::-1]])
    plate[dealt] = rng.permutation(settings["plates"])[np.arange(len(ids)) % settings["plates"]]
    kept = {
        name: cells
        for name, cells in subjects.items()
        if name.casefold() not in _ADDED and name != named
    }
    rows: list[dict[str, Any]] = []
    for number in range(settings["plates"]):
        members, own = np.flatnonzero(plate == number), []
        for repeat in range(1, settings["repeats"] + 1):
            # Each group is spread evenly over the pass, so that drift cannot follow it.
            place = np.empty(len(members))
            for group in np.unique(strata[0][members]):
                size = np.sum(inside := strata[0][members] == group)
                place[inside] = (rng.permutation(size) + rng.random(size)) / size
            own += [
                {
                    "sample": ids[each] + f"_{repeat}" * (settings["repeats"] > 1),
                    "subject": ids[each],
                }
                | {name: cells[each] for name, cells in kept.items()}
                for each in members[np.argsort(place)]
            ]
        if every := settings["qc_every"]:
            for count, at in reversed(list(enumerate([*range(0, len(own), every), len(own)], 1))):
                own.insert(at, {"sample": f"QC_{number + 1}_{count}", balanced[0]: "QC"})
        rows += [row | {"plate": number + 1} for row in own]
    blank = dict.fromkeys(["sample", "file", "subject", *kept], "")
    return [blank | row | {"run_order": order} for order, row in enumerate(rows, 1)]
