"""Small tables that a user writes by hand."""

import unicodedata
from pathlib import Path

from massmark.errors import InputError, suggest
from massmark.io.numbers import decimal_mark, to_number
from massmark.io.text import DELIMITERS, decode, split_rows
from massmark.io.workbook import is_workbook, read_workbook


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
    rows = [
        cells for cells in rows if len(cells) > 1 and any(cells) and not cells[0].startswith("#")
    ]
    if not rows:
        raise InputError(f"{path}: it has no row of two cells or more. Separate the cells by tabs.")
    return rows


def read_columns(path: str) -> dict[str, list[str]]:
    """Return the cells under each heading. Titles, which fill under half of a row, may stand above."""
    rows = [[unicodedata.normalize("NFC", cell) for cell in row] for row in read_rows(path)]
    filled = [sum(map(bool, row)) for row in rows]
    header, *rows = rows[next(n for n, each in enumerate(filled) if 2 * each > max(filled)) :]
    names = list(filter(None, header))
    if not rows or len(set(names)) < len(names):
        raise InputError(f"{path}: it needs a header of different names, and rows below it.")
    return {
        name: [(row + [""] * len(header))[place] for row in rows]
        for place, name in enumerate(header)
        if name
    }


def heading_of(columns: dict[str, list[str]], wanted: str, path: str) -> str:
    for name in columns:
        if name.casefold() == wanted.casefold():
            return name
    raise InputError(f"{path} has no column '{wanted}'. {suggest(wanted, columns)}")


def naming_column(columns: dict[str, list[str]], *usual: str) -> str:
    """Return the heading that names the rows: one of the `usual`, or else the first."""
    headings = {name.casefold(): name for name in columns}
    return next((headings[name] for name in usual if name in headings), next(iter(columns)))


def levels_of(columns: dict[str, list[str]], wanted: str, path: str) -> list[str]:
    """Return a column of groups, none of them empty or another's misspelling."""
    cells, spelled = columns[heading_of(columns, wanted, path)], dict[str, str]()
    for row, cell in enumerate(cells, 2):
        first = spelled.setdefault("".join(cell.casefold().split()), cell)
        if not cell or first != cell:
            fault = (
                f"'{cell}' differs from '{first}' only in case or spacing"
                if cell
                else "it is empty"
            )
            raise InputError(f"{path}, row {row}, column '{wanted}': {fault}. Mend it.")
    return cells


def numbers_of(columns: dict[str, list[str]], names: list[str], path: str) -> list[list[float]]:
    """Return these columns as numbers, with NaN for an empty cell."""
    try:
        mark = decimal_mark(pair for name in names for pair in enumerate(columns[name], 2))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None

    def number(cell: str, row: int, name: str) -> float:
        if (value := to_number(cell, mark)) is None or abs(value) > 1e300:
            raise InputError(f"{path}, row {row}, column '{name}': '{cell}' is no number. Mend it.")
        return value

    return [
        [number(cell, row, name) for row, cell in enumerate(columns[name], 2)] for name in names
    ]
