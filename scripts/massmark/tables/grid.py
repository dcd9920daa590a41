"""A table file as rows of text: delimited or a workbook, and perhaps gzipped."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from massmark.errors import InputError
from massmark.io.text import DELIMITERS, Row, decode, split_rows
from massmark.io.workbook import is_workbook, read_workbook

MAX_BYTES = 4 << 30
HEAD_ROWS = 100


@dataclass
class Grid:
    """One way to read the file. `rows` starts afresh at each call.

    ragged: rows may end early, as in a workbook. has_commas: a cell may hold a comma.
    """

    rows: Callable[[], Iterator[Row]]
    ragged: bool
    has_commas: bool
    delimiter: str = ""


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as stream:
            zipped = stream.peek(2)[:2] == b"\x1f\x8b"
            source, chunks, size = gzip.GzipFile(fileobj=stream) if zipped else stream, [], 0
            while size <= MAX_BYTES and (chunk := source.read(1 << 24)):
                chunks.append(chunk)
                size += len(chunk)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data are damaged ({error}). Copy the file again.") from None
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror}). Check input.table.") from None
    if size > MAX_BYTES:
        raise InputError(
            f"it holds over {MAX_BYTES >> 30} GiB. Remove the columns that are not needed."
        )
    return b"".join(chunks)


def read_grids(data: bytes, encoding: str | None, notices: list[str]) -> list[Grid]:
    """Return a grid for each worksheet, or for each delimiter that the text may have."""
    if is_workbook(data):
        return [Grid(rows.__iter__, True, True) for rows in read_workbook(data)]
    text, used_legacy = decode(data, encoding or "cp1252")
    if not text or text.isspace():
        raise InputError("the file is empty. Export the table again.")
    if used_legacy and not encoding:
        notices.append(
            "The table is not UTF-8, and was read as Windows-1252. If its accents look wrong, set "
            "input.encoding."
        )
    return text_grids(text)


def text_grids(text: str) -> list[Grid]:
    def grid(delimiter: str) -> Grid:
        has_commas = "," in text and (delimiter != "," or '"' in text)
        return Grid(lambda: split_rows(text, delimiter), False, has_commas, delimiter)

    return [grid(each) for each in (*DELIMITERS, " ") if each in text[:1_000_000]]


def split_header(
    grid: Grid, header_index: int, trimmed: bool = False
) -> tuple[list[str], Iterator[Row]]:
    """Return the header, and the rows below it at the header's width.

    trimmed: rows may lack their last cells, but the last row no more than an earlier one.
    """
    rows = islice(grid.rows(), header_index, None)
    written = next(rows)[1]
    body = (
        row
        for row in rows
        if row[1] != written and (any(row[1][1:]) or not _is_remark(row[1], written))
    )
    head = list(islice(body, 5))
    if not head:
        raise InputError("it has a header but no rows. Export the table again.")
    unnamed = all(len(cells) == len(written) + 1 for _, cells in head) and any(
        cells[-1] for _, cells in head
    )
    header = [""] * unnamed + written  # R writes no heading above its row names
    while not header[-1]:
        header.pop()

    def checked() -> Iterator[Row]:
        shortest, short = len(header), None
        for line, cells in chain(head, body):
            short = (line, cells) if len(cells) < shortest and not grid.ragged else None
            if any(cells[len(header) :]) or (short and not trimmed):
                raise _misfit(line, cells, header)
            shortest = min(shortest, len(cells))
            yield line, cells + [""] * (len(header) - len(cells))
        if short and len(head) > 1:
            raise _misfit(*short, header)

    return header, checked()


def _is_remark(cells: list[str], header: list[str]) -> bool:
    """Tell a comment or footer from a feature that has no value; only the first cell is filled."""
    return cells[0].startswith("#") or (len(cells) == 1 and len(header) > 2 and " " in cells[0])


def _misfit(line: int, cells: list[str], header: list[str]) -> InputError:
    return InputError(
        f"line {line} has {len(cells)} cells, and the header {len(header)}. Mend the line; if it is "
        "the last, the file may be cut short."
    )
