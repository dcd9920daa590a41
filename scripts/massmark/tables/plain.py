"""A plain matrix of features and samples, in either orientation."""

from itertools import islice

import numpy as np

from massmark import Settings
from massmark.errors import InputError, listing, suggest
from massmark.io.numbers import MISSING, decimal_mark, is_number
from massmark.tables.cells import quantities
from massmark.tables.grid import HEAD_ROWS, Grid, split_header
from massmark.tables.names import count_found, match_samples
from massmark.tables.quantities import Quantities

_ID_NAMES = ("feature", "feature_id", "id", "identifier")


def read_plain(grids: list[Grid], samples: list[str], settings: Settings) -> Quantities:
    """Take the reading and orientation in which the table names most of the sheet's samples."""

    options = []
    for grid in grids:
        try:
            head = list(islice(grid.rows(), HEAD_ROWS))
        except InputError:  # quotes need not pair up under the wrong delimiter
            continue
        widest = max((len(cells) for _, cells in head), default=0)
        if widest < 2:
            continue
        if settings["orientation"] != "samples_in_rows":
            found = [count_found(samples, cells) * (len(cells) > 1) for _, cells in head]
            options.append((max(found), False, found.index(max(found)), grid))
            if max(found) == len(samples) and not all(map(is_number, samples)):
                break
        if settings["orientation"] != "features_in_rows":
            firsts = [(cells + ["", ""])[:3] for _, cells in grid.rows() if len(cells) > 1]
            found = [count_found(samples, list(names)) for names in zip(*firsts, strict=True)]
            options.append((max(found), True, found.index(max(found)), grid))
    if not options:
        raise InputError("it has no columns. Separate them by tabs, commas or semicolons.")
    best, in_rows, place, grid = max(options, key=lambda option: option[0])
    if best and any(option[:2] == (best, not in_rows) for option in options):
        raise InputError(
            "the sheet's sample names stand both along a row and down a column. Set "
            "input.orientation to features_in_rows or samples_in_rows."
        )
    if in_rows:
        return _samples_in_rows(grid, place, samples)
    return _features_in_rows(grid, place, samples, settings)


def _mark(grid: Grid, header_index: int, columns: list[int]) -> str:
    rows = split_header(grid, header_index)[1] if grid.has_commas else []
    return decimal_mark((line, cells[column]) for line, cells in rows for column in columns)


def _mostly_numbers(cells: list[str]) -> bool:
    known = [cell for cell in cells[:200] if cell.lower() not in MISSING]
    return 2 * sum(map(is_number, known)) >= len(known)


def _features_in_rows(
    grid: Grid, header_index: int, samples: list[str], settings: Settings
) -> Quantities:
    header, rows = split_header(grid, header_index)
    columns = match_samples(samples, header, "column")
    mark = _mark(grid, header_index, columns)
    others: dict[int, list[str]] = {
        column: [] for column in sorted(set(range(len(header))) - set(columns))
    }
    values = []
    for line, cells in rows:
        values.append(quantities([cells[column] for column in columns], mark, line, samples))
        for column, kept in others.items():
            kept.append(cells[column])
    protein = (settings["protein_column"] or "\n").casefold()
    named = {
        column: cells for column, cells in others.items() if header[column].casefold() != protein
    }
    id_column = _id_column(header, named or others, settings["feature_column"])
    ids = [str(row + 1) for row in range(len(values))] if id_column is None else others[id_column]
    about = {header[column]: cells for column, cells in others.items() if header[column]}
    unused = [
        header[c]
        for c, cells in others.items()
        if c != id_column and header[c] and _mostly_numbers(cells)
    ]
    return Quantities(np.array(values).T, ids, about, unused)


def _id_column(header: list[str], others: dict[int, list[str]], wanted: str | None) -> int | None:
    by_name = {header[column].lstrip("# ").casefold(): column for column in reversed(others)}
    if wanted:
        if wanted.casefold() not in by_name:
            advice = suggest(wanted, [header[column] for column in others])
            raise InputError(
                f"it has no column '{wanted}', which input.feature_column names. {advice}"
            )
        return by_name[wanted.casefold()]
    named = next((by_name[name] for name in _ID_NAMES if name in by_name), None)
    # Past row numbers, as R and pandas write them, the first column of text is the better name.
    counts = others.get(0, [])[:2] in (["0", "1"], ["1", "2"]) and not header[0]
    texts = [column for column, cells in others.items() if not _mostly_numbers(cells)]
    first = 0 if 0 in others and not (counts and texts) else next(iter(texts), None)
    return first if named is None else named


def _samples_in_rows(grid: Grid, name_column: int, samples: list[str]) -> Quantities:
    head = [cells for _, cells in islice(grid.rows(), HEAD_ROWS)]
    widest = max(sum(map(bool, cells)) for cells in head)
    header_index = next(
        index for index, cells in enumerate(head) if 2 * sum(map(bool, cells)) > widest
    )
    header, rows = split_header(grid, header_index)
    names = []
    first_rows: list[list[str]] = []
    for _, cells in rows:
        names.append(cells[name_column])
        first_rows += [cells] * (len(first_rows) < 20)
    wanted = {row: place for place, row in enumerate(match_samples(samples, names, "row"))}
    after = range(name_column + 1, len(header))
    columns = [
        column for column in after if _mostly_numbers([cells[column] for cells in first_rows])
    ]
    if not columns:
        raise InputError(
            f"none of its columns holds numbers: {listing(header)}. Check input.table."
        )
    ids, mark = [header[column] for column in columns], _mark(grid, header_index, columns)
    values = np.empty((len(samples), len(columns)))
    for row, (line, cells) in enumerate(split_header(grid, header_index)[1]):
        if row in wanted:
            values[wanted[row]] = quantities([cells[column] for column in columns], mark, line, ids)
    unused = [name for row, name in enumerate(names) if row not in wanted]
    return Quantities(
        values, ids, {}, unused + [header[column] for column in sorted(set(after) - set(columns))]
    )
