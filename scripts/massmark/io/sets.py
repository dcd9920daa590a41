"""Sets of proteins, such as complexes, and finding their members among the features."""

import re
from collections import defaultdict
from typing import Any

from massmark.errors import InputError, listing
from massmark.io.small import read_rows

_NAMES = ("complexname", "complex", "complexid", "set", "pathway", "term")
_MEMBERS = (
    *("subunitsuniprotids", "subunitsuniprotid", "protein", "proteins", "members"),
    *("subunitsgenename", "gene", "genes"),
)
_ISOFORM = re.compile(r"^([a-z]\d\w{4,8})-\d+$")
_SEPARATOR = re.compile(r"[;,\s]+")


def read_sets(path: str) -> dict[str, list[str]]:
    """Read GMT, CORUM's table, or two columns of set and member."""
    rows = read_rows(path)
    header = [re.sub(r"[\W_]", "", cell.casefold()) for cell in rows[0]]
    name, listed = (
        next((header.index(each) for each in wanted if each in header), None)
        for wanted in (_NAMES, _MEMBERS)
    )
    if name is not None and listed is not None:
        padded = [cells + [""] * len(header) for cells in rows[1:]]
        # CORUM gives one name to several complexes.
        number = header.index("complexid") if "complexid" in header else name
        pairs = [
            (c[name] if number == name else f"{c[name]} ({c[number]})", c[listed]) for c in padded
        ]
    else:
        start = 2 if max(map(len, rows)) > 2 else 1
        pairs = [(cells[0], ";".join(cells[start:])) for cells in rows]
    sets: dict[str, dict[str, None]] = defaultdict(dict)
    for key, cell in pairs:
        sets[key] |= dict.fromkeys(m for m in _SEPARATOR.split(cell) if m and m != "None")
    return {key: list(members) for key, members in sets.items()}


def find_members(
    names: set[str], features: dict[str, list[Any]], path: str
) -> dict[str, list[int]]:
    """Return the features that go by each name: as identifier, accession, entry name or gene."""
    known: dict[str, set[int]] = defaultdict(set)
    for key in ("feature", "protein", "gene"):
        for place, cell in enumerate(features.get(key, [])):
            for word in {cell, *re.split(r"[;|,\s]+", cell)} - {"", "sp", "tr"}:
                known[word.casefold()].add(place)
                known[_ISOFORM.sub(r"\1", word.casefold())].add(place)
    found = {name: sorted(known[name.casefold()]) for name in names if name.casefold() in known}
    if not found:
        raise InputError(
            f"{path}: none of its proteins ({listing(sorted(names), 3)}) is among the features "
            f"({listing(features['feature'], 3)}). Use the same kind of identifier, and the same species."
        )
    return found
