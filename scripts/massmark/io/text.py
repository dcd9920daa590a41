"""Bytes to text, and text to rows of cells, as people and spreadsheets save them."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from massmark.errors import InputError

DELIMITERS = ("\t", ";", ",", "|")

Row = tuple[int, list[str]]
"""A line number, counted from 1, and that line's cells."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_END = "\x04\x03\x04"
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, zeros, others in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if len(head) >= 4 and zeros.count(0) > 0.7 * len(zeros) and 0 not in others:
            return encoding
    return None


def decode(data: bytes, legacy: str = "cp1252") -> tuple[str, bool]:
    """Return the text with Unix line ends, and whether the `legacy` code page was needed."""
    marked = marked_encoding(data)
    used_legacy = False
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(
                f"byte {error.start} is not valid {marked}. Save the file again as UTF-8."
            ) from None
        text = data.decode("utf-8", errors="replace")
        broken = text.count("\ufffd")
        # Where far more is valid than broken, this is UTF-8 with a stray byte.
        if len(text) - len(text.encode("ascii", errors="ignore")) < 4 * broken:
            text, used_legacy = data.decode(legacy, errors="replace"), True
    if _CONTROL.search(text, 0, 4000):
        raise InputError("this is a binary file, not text. Check that the path is the right one.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip("\x1a\x00"), used_legacy


def clean(cell: str) -> str:
    """Drop the invisible characters and outer spaces that come with pasted text."""
    return cell.strip() if cell.isascii() else _INVISIBLE.sub("", cell).replace("\xa0", " ").strip()


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows that hold anything. Cells may be quoted as spreadsheets quote them."""
    return split_lines(io.StringIO(text), delimiter)


def split_lines(written: Iterable[str], delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(1 << 30)  # MaxQuant lists millions of identifiers in a cell
    lines = chain(written, ["\n", _END])
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for cells in reader:
        if cells and cells[-1].endswith(_END):
            if cells != [_END]:
                raise InputError(f"line {line} opens a quote that never closes. Remove it.")
            return
        cleaned = [clean(cell) for cell in cells]
        if any(cleaned):
            yield line, cleaned
        line = reader.line_num + 1
