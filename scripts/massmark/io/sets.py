"""Sets of proteins, such as complexes, and finding their members among the features."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from massmark.errors import InputError, listing
from massmark.io.text import DELIMITERS, decode, split_rows
from massmark.io.workbook import is_workbook, read_workbook

_NAMES = ("complexname", "complex", "complexid", "set", "pathway", "term")
_MEMBERS = (
    *("subunitsuniprotids", "subunitsuniprotid", "protein", "proteins", "members"),
    *("subunitsgenename", "gene", "genes"),
)
_SEPARATOR = re.compile(r"[;,\s]+")


def read_rows(path: str) -> list[list[str]]:
    """Return a small table's rows, from text or a workbook."""
    try:
        data = Path(path).read_bytes()
        if is_workbook(data):
            rows = [cells for _, cells in next(iter(read_workbook(data)), [])]
        else:
            text = decode(data)[0]
            delimiter = next((each for each in DELIMITERS if each in text[:2000]), " ")
            rows = [cells for _, cells in split_rows(text, delimiter)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    rows = [cells for cells in rows if len(cells) > 1 and not cells[0].startswith("#")]
    if not rows:
        raise InputError(f"{path}: it has no row of two cells or more. Separate the cells by tabs.")
    return rows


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
                known[re.sub(r"^([a-z]\d\w{4,8})-\d+$", r"\1", word.casefold())].add(
                    place
                )  # isoform
    found = {name: sorted(known[name.casefold()]) for name in names if name.casefold() in known}
    if not found:
        raise InputError(
            f"{path}: none of its proteins ({listing(sorted(names), 3)}) is among the features "
            f"({listing(features['feature'], 3)}). Use the same kind of identifier, and the same species."
        )
    return found
