"""A table file as rows of text: delimited or a workbook, and perhaps gzipped."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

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

    def grid(delimiter: str) -> Grid:
        has_commas = "," in text and (delimiter != "," or '"' in text)
        return Grid(lambda: split_rows(text, delimiter), False, has_commas)

    return [grid(each) for each in (*DELIMITERS, " ") if each in text[:1_000_000]]
