"""Rows of text from an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from massmark.errors import InputError
from massmark.io.text import Row, clean

MAX_BYTES = 2 << 30

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Tell an Excel workbook by its content, whatever the file is called."""
    return data.startswith(_OLD_EXCEL) or (data.startswith(b"PK") and b"xl/workbook" in data)


def read_workbook(data: bytes) -> list[list[Row]]:
    """Return the rows of each visible worksheet, with every cell as text."""
    if data.startswith(_OLD_EXCEL):
        raise InputError("this is an old or encrypted Excel file. Save it as xlsx or as CSV.")
    import openpyxl

    try:
        _check_parts(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles that it skips
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # openpyxl and zipfile have no one error for a damaged file
        raise InputError(f"the workbook is damaged ({error}). Save it again.") from None


def _check_parts(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if sum(part.file_size for part in book.infolist()) > MAX_BYTES:
            raise InputError(f"the workbook unpacks to over {MAX_BYTES >> 30} GiB. Save it as TSV.")
        for part in book.infolist():
            with book.open(part) as stream:
                if b"<!DOCTYPE" in stream.read(1 << 20).replace(b"\0", b""):
                    raise InputError(
                        "it may declare XML entities, which are never expanded. Save it again."
                    )


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some writers state a wrong extent
    rows = ((line, [_text(cell) for cell in row]) for line, row in enumerate(sheet.iter_rows(), 1))
    return [(line, cells) for line, cells in rows if any(cells)]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, int | float) and value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")  # 1 shown as 001
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return clean(str(value))
