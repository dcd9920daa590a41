"""The sample sheet: one row for each spectrum, with every cell kept as text."""

import os
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from massmark.errors import InputError, count, listing, suggest
from massmark.io.numbers import is_number
from massmark.io.text import DELIMITERS, Row, decode, split_rows
from massmark.io.workbook import is_workbook, read_workbook

_TITLE_LINES = 100


def fold(text: str) -> str:
    """Return the text without regard to letter case or spacing."""
    return "".join(text.casefold().split())


@dataclass
class Sheet:
    """columns: the cells under each heading. lines: each row's line in the file."""

    path: str
    columns: dict[str, list[str]]
    lines: list[int]
    notices: list[str] = field(default_factory=list)

    @property
    def samples(self) -> list[str]:
        return self.column("sample")

    def heading(self, name: str) -> str | None:
        """Return the heading that `name` stands for, in any letter case."""
        name = unicodedata.normalize("NFC", name)
        if name in self.columns:
            return name
        return next((each for each in self.columns if fold(each) == fold(name)), None)

    def column(self, name: str, key: str = "") -> list[str]:
        """Return a column's cells. `key` is the config key that names it."""
        heading = self.heading(name)
        if heading is None:
            asker = f", which {key} names" if key else ""
            raise InputError(
                f"{self.path} has no column '{name}'{asker}. {suggest(name, self.columns)}"
            )
        return self.columns[heading]

    def fault(self, row: int, text: str) -> InputError:
        """Return an error that points at a row, counted from 0."""
        return InputError(f"{self.path}, line {self.lines[row]}: {text}")


def read_sheet(path: str, encoding: str | None = None) -> Sheet:
    """Read delimited text or a workbook. Titles may stand above the row that holds `sample`."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(
            f"the sample sheet {os.path.abspath(path)} cannot be opened ({error.strerror}). "
            "Set 'samples' to its path, absolute or relative to the working directory."
        ) from None
    notices: list[str] = []
    try:
        rows = _table(data, encoding, notices)
        sheet = Sheet(path, *_columns(rows, notices), notices)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    _check_samples(sheet)
    return sheet


def _table(data: bytes, encoding: str | None, notices: list[str]) -> list[Row]:
    """Return the rows from the header on."""
    if is_workbook(data):
        tables = [rows for rows in map(_from_header, read_workbook(data)) if rows]
        if len(tables) > 1:
            raise InputError("several worksheets have a column 'sample'. Keep one of them.")
    else:
        text, used_legacy = decode(data, encoding or "cp1252")
        if used_legacy and not encoding:
            notices.append(
                "The sample sheet is not UTF-8, and was read as Windows-1252. If its accents look "
                "wrong, set input.encoding."
            )
        head = "\n".join(text.split("\n", _TITLE_LINES)[:_TITLE_LINES])
        widths = {
            each: len(rows[0][1])
            for each in (*DELIMITERS, " ")
            if (rows := _from_header(list(split_rows(head, each))))
        }
        best = [max(widths, key=lambda each: (each != " ", widths[each]))] if widths else []
        tables = [_from_header(list(split_rows(text, each))) for each in best]
    if not tables:
        raise InputError("no column is headed 'sample'. Add one that names each row's sample.")
    return tables[0]


def _from_header(rows: list[Row]) -> list[Row]:
    if len(rows) > 1 and "sample" not in map(fold, rows[0][1]):
        # R and pandas leave the names of rows without a heading.
        (line, header), width = rows[0], len(rows[1][1])
        headings = header if header[0] else header[1:]
        if (
            headings
            and all(headings)
            and len(headings) == width - 1
            and (not header[0] or _all_as_wide(rows[1:]))
        ):
            return [(line, ["sample", *headings]), *rows[1:]]
    for index, (line, cells) in enumerate(rows[:_TITLE_LINES]):
        names = [cells[0].lstrip("# "), *cells[1:]]
        if "sample" in map(fold, names) and sum(map(bool, names)) > 1:
            return [(line, names), *rows[index + 1 :]]
    return []


def _all_as_wide(rows: list[Row]) -> bool:
    """Tell the data below a header from a header below a title."""
    is_header = "sample" in map(fold, rows[0][1]) and not any(map(is_number, rows[0][1]))
    return not is_header and len({len(cells) for _, cells in rows}) == 1 and bool(rows[0][1][-1])


def _columns(rows: list[Row], notices: list[str]) -> tuple[dict[str, list[str]], list[int]]:
    (header_line, header), *body = rows
    body = [(line, cells) for line, cells in body if cells != header]
    remarks = [(line, cells) for line, cells in body if cells[0].startswith("#")]
    if len(remarks) < len(body):  # or else the samples' own names begin with #
        body = [(line, cells) for line, cells in body if not cells[0].startswith("#")]
        if skipped := [line for line, cells in remarks if any(cells[1:])]:
            notices.append(f"Sheet lines that begin with # were left out: {listing(skipped)}.")
    if not body:
        raise InputError("it has a header but no rows. Add a row for each sample.")
    if all(len(cells) == len(header) + 1 and cells[-1] for _, cells in body):
        header = ["", *header]  # R writes no heading above its row names
    for name, times in Counter(map(fold, filter(None, header))).items():
        if times > 1:
            raise InputError(f"line {header_line} has the column '{name}' twice. Rename one.")
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InputError(
                f"line {line} has {count(len(cells), 'cell')}, and the header {len(header)}. "
                "Put quotes around a cell that holds the delimiter."
            )
    columns = {
        unicodedata.normalize("NFC", name): [
            unicodedata.normalize("NFC", cells[index]) if index < len(cells) else ""
            for _, cells in body
        ]
        for index, name in enumerate(header)
        if name
    }
    return columns, [line for line, _ in body]


def _check_samples(sheet: Sheet) -> None:
    first: dict[str, int] = {}
    for row, sample in enumerate(sheet.samples):
        if not sample:
            raise sheet.fault(row, "the sample has no name. Give it one, or remove the line.")
        if sample == "feature":
            raise sheet.fault(row, "'feature' heads a column of the results. Rename the sample.")
        if first.setdefault(sample, row) != row:
            raise sheet.fault(
                row,
                f"the sample '{sample}' is also on line {sheet.lines[first[sample]]}. Give each "
                "row its own name, and tie replicates together with design.subject.",
            )
