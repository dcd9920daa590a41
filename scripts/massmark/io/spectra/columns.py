"""Spectra as columns of m/z and intensity, in text or in a workbook."""

import io
import math
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.numbers import decimal_mark, is_number, to_number
from massmark.io.spectra.spectrum import Spectrum
from massmark.io.text import DELIMITERS, Row, clean, decode, split_rows
from massmark.io.workbook import is_workbook, read_workbook

_MZ_NAME = re.compile(r"(centroid )?(m ?/ ?z|mz|m\.z|mass|m_z)\b", re.IGNORECASE)
_INTENSITY_NAME = re.compile(r"inten|int\b|abund|height|signal|count", re.IGNORECASE)
_HEAD_LINES = 300
_NO_NUMBERS = (
    "no rows of m/z and intensity were found. Use Bruker flex, mzML, mzXML, Ciphergen XML or "
    "two columns of numbers."
)


def read_columns(data: bytes) -> Spectrum:
    """Read the first block of numbers. Titles, a header, comments and a footer may surround it."""
    if is_workbook(data):
        sheets = [rows for rows in read_workbook(data) if _first_data_row(rows) is not None]
        if len(sheets) != 1:
            raise InputError(f"{len(sheets)} worksheets hold numbers. Keep one spectrum per file.")
        return Spectrum(*_parse(sheets[0]))
    text = decode(data)[0]
    if not text or text.isspace():
        raise InputError("the file is empty. Export the spectrum again.")
    head = "\n".join(text.split("\n", _HEAD_LINES)[:_HEAD_LINES])
    delimiter = _delimiter(head)
    head_rows = _rows(head, delimiter)
    columns = _parse_plain(text, head_rows, delimiter)
    return Spectrum(*(columns or _parse(_rows(text, delimiter))))


def _rows(text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        lines = enumerate(text.split("\n"), 1)
        rows: Iterable[Row] = (
            (line, [cell.strip('"') for cell in clean(content).split()]) for line, content in lines
        )
    else:
        rows = split_rows(text, delimiter)
    return [(line, cells) for line, cells in rows if cells and not cells[0].startswith("#")]


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers >= 2 and 2 * numbers > sum(map(bool, cells))


def _first_data_row(rows: list[Row]) -> int | None:
    """Return the start of the longest run of numeric rows near the top, or of one before it.

    A short run before it is a line of instrument settings, unless it looks like the data.
    """
    runs: list[list[int]] = []
    for index, (_, cells) in enumerate(rows[:_HEAD_LINES]):
        if _is_data(cells):
            if not runs or runs[-1][-1] != index - 1:
                runs.append([])
            runs[-1].append(index)
    if not runs:
        return None
    longest = max(runs, key=len)
    if any(_MZ_NAME.match(cell) for cell in rows[longest[0] - 1][1]) and longest[0]:
        return longest[0]
    shape = [is_number(cell) for cell in rows[longest[0]][1]]
    return next(i for run in runs for i in run if list(map(is_number, rows[i][1])) == shape)


def _delimiter(head: str) -> str:
    """Choose the delimiter that yields the most numeric rows. Commas may be decimal: try last."""
    order = [*(each for each in DELIMITERS if each != ","), " ", ","]
    present = [each for each in order if each in head or each == " "]
    sample = "\n".join(head.split("\n")[-40:])
    scores = {
        each: sum(_is_data(cells) and all(map(_whole_cell, cells)) for _, cells in rows)
        for each in present
        for rows in [_rows(sample, each)]
    }
    return max(scores, key=lambda each: scores[each])


def _whole_cell(cell: str) -> bool:
    return not cell.endswith((",", ";"))


def _locate(rows: list[Row]) -> tuple[int, int, int]:
    """Return the first data row, and the columns of m/z and of intensity."""
    start = _first_data_row(rows)
    if start is None:
        raise InputError(_NO_NUMBERS)
    line, first = rows[start]
    numeric = [column for column, cell in enumerate(first) if is_number(cell)]
    for _, header in rows[max(start - 2, 0) : start]:  # a row of units may follow the names
        shift = int(len(header) == numeric[-1])  # R writes no name above its row names
        named = [
            [column + shift for column, name in enumerate(header) if test(name)]
            for test in (_MZ_NAME.match, _INTENSITY_NAME.search)
        ]
        firsts = {columns[0] for columns in named if columns}
        if len(firsts & set(numeric)) == 2 and len(header) + shift > numeric[-1]:
            return start, named[0][0], named[1][0]
    counted = [cells[numeric[0]] for _, cells in islice(rows, start, start + 3)]
    if len(numeric) == 3 and counted in (["0", "1", "2"], ["1", "2", "3"]):
        numeric = numeric[1:]
    if len(numeric) != 2:
        raise InputError(
            f"line {line} has {len(numeric)} numbers, not two. Head the two columns to read 'mz' "
            "and 'intensity'; with decimal commas, separate the columns by tabs or semicolons."
        )
    return start, numeric[0], numeric[1]


def _parse_plain(text: str, head: list[Row], delimiter: str) -> tuple[Array, Array] | None:
    """Parse at C speed, or return None if the file needs the closer look of `_parse`."""
    start, *wanted = _locate(head)
    line = head[start][0]
    body = text.split("\n", line - 1)[-1]
    if delimiter != "," and "," in body:
        cells = ((line, cell) for line, row in head[start:] for cell in row)
        if "." in body or not any(re.search(r",(\d{1,2}|\d{4,})$", cell) for _, cell in cells):
            return None
        body = body.replace(",", ".")
    try:
        table = np.loadtxt(
            io.StringIO(body),
            delimiter=None if delimiter == " " else delimiter,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    if table.shape[1] <= max(wanted) or not np.isfinite(table[:, wanted]).all():
        return None
    return table[:, wanted[0]], table[:, wanted[1]]


def _parse(rows: list[Row]) -> tuple[Array, Array]:
    start, *wanted = _locate(rows)
    end = len(rows)
    while not is_number("".join(rows[end - 1][1][wanted[0] : wanted[0] + 1])):  # a footer
        end -= 1
    header = rows[start - 1][1] if start else None
    body = [(line, cells) for line, cells in rows[start:end] if cells != header]
    width = len(body[0][1])
    for line, cells in body:
        if len(cells) <= max(wanted) or any(map(is_number, cells[width:])):
            raise InputError(
                f"line {line} has {len(cells)} cells where {width} are expected. Mend the line; "
                "if it is the last, the file may be cut short."
            )
    mark = decimal_mark((line, cells[column]) for line, cells in body for column in wanted)
    table = np.empty((len(body), 2))
    for index, (line, cells) in enumerate(body):
        for side, column in enumerate(wanted):
            value = to_number(cells[column], mark)
            if value is None or math.isnan(value):
                raise InputError(
                    f"line {line}: '{cells[column][:40]}' is not a number. Mend or delete the line."
                )
            table[index, side] = value
    return table[:, 0], table[:, 1]
