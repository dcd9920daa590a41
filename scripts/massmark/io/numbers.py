"""Numbers as they are spelled in different countries and programs."""

import math
import re
from collections.abc import Iterable

from massmark.errors import InputError

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?"})

_SPACING = re.compile("(?<=\\d)[ '\u2019\u202f\u2009](?=\\d{3}(?!\\d))")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}


def _tidy(cell: str) -> str:
    return _SPACING.sub("", cell.replace("\u2212", "-"))


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number with either decimal mark."""
    return any(pattern.fullmatch(_tidy(cell)) for pattern in _NUMBER.values())


def decimal_mark(cells: Iterable[tuple[int, str]]) -> str:
    """Return the decimal mark of (line, cell) pairs, from the first cell that settles it.

    A cell such as 1.234 settles nothing, and is taken as a decimal if no other cell objects.
    A cell such as 1,234 is as often a thousand as a decimal, and is refused.
    """
    unsettled = None
    for line, cell in cells:
        if "," not in cell and "." not in cell:
            continue
        fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(_tidy(cell))]
        if len(fits) == 1:
            return fits[0]
        if fits and "," in cell:
            unsettled = unsettled or (line, cell)
    if unsettled:
        raise InputError(
            f"line {unsettled[0]}: the comma in '{unsettled[1]}' may mark decimals or thousands. "
            "Save the numbers with a decimal point and no thousands separator."
        )
    return "."


def to_number(cell: str, mark: str) -> float | None:
    """Return the cell's value, NaN for a missing one, or None if it is no number."""
    tidy = _tidy(cell)
    if _NUMBER[mark].fullmatch(tidy):
        return float(tidy.replace("," if mark == "." else ".", "").replace(",", "."))
    return math.nan if cell.lower() in MISSING else None
