"""Telling which program wrote a table, and reading it accordingly."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from massmark import Settings
from massmark.errors import InputError
from massmark.io.text import Row
from massmark.io.workbook import is_workbook
from massmark.tables.engine import EngineTable
from massmark.tables.formats import Format, detect
from massmark.tables.grid import HEAD_ROWS, Grid, read_bytes, read_grids, split_header, text_grids
from massmark.tables.long import read_long
from massmark.tables.mztab import is_mztab, read_mztab
from massmark.tables.plain import read_plain
from massmark.tables.quantities import Quantities
from massmark.tables.source import (
    Source,
    from_parquet,
    from_rows,
    from_stream,
    head_text,
    read_head,
    stream_rows,
)
from massmark.tables.wide import namings, read_wide


def read_any(samples: list[str], settings: Settings, notices: list[str]) -> Quantities:
    """Read `input.table` for the sheet's samples."""
    path, wanted = settings["table"], settings["format"]
    start, is_large = read_head(path)
    if start.startswith(b"PAR1"):
        source = from_parquet(path)
        if layout := detect(source.header, wanted):
            return _read_engine(source, layout, samples, settings)
        raise InputError("this Parquet file is no report of DIA-NN or Sage. Save the table as TSV.")
    if is_large and not is_workbook(start):
        text, encoding = head_text(start, settings["encoding"])
        for grid, head in _heads(text_grids(text)):
            if found := _engine_header(head, wanted):
                index, layout = found
                source = from_stream(path, head[index], grid.delimiter, encoding)
                if len({len(cells) for _, cells in islice(grid.rows(), index, None)}) > 1:
                    lazy = replace(grid, rows=partial(stream_rows, path, grid.delimiter, encoding))
                    source = from_rows(*split_header(lazy, index, layout.name == "maxquant"))
                return _read_engine(source, layout, samples, settings)
    grids = read_grids(read_bytes(path), settings["encoding"], notices)
    for grid, head in _heads(grids):
        if wanted in ("auto", "mztab") and is_mztab(head):
            return read_mztab(grid.rows(), samples, settings)
        if found := _engine_header(head, wanted):
            source = from_rows(*split_header(grid, found[0], found[1].name == "maxquant"))
            return _read_engine(source, found[1], samples, settings)
    if wanted not in ("auto", "plain"):
        raise InputError(f"its header is not one of {wanted}. Check input.table and input.format.")
    if settings["quantity"] != "auto":
        raise InputError("it is a plain matrix, with only one quantity. Remove input.quantity.")
    return read_plain(grids, samples, settings)


def _heads(grids: list[Grid]) -> Iterator[tuple[Grid, list[Row]]]:
    for grid in grids:
        try:
            yield grid, list(islice(grid.rows(), HEAD_ROWS))
        except InputError:  # quotes need not pair up under the wrong delimiter
            continue


def _engine_header(head: list[Row], wanted: str) -> tuple[int, Format] | None:
    found = ((index, detect(cells, wanted)) for index, (_, cells) in enumerate(head[:20]))
    return next(
        ((index, layout) for index, layout in found if layout and len(head[index][1]) > 1), None
    )


def _read_engine(
    source: Source, layout: Format, samples: list[str], settings: Settings
) -> Quantities:
    table = EngineTable(source, layout, settings)
    if layout.runs:
        return read_long(table, samples, settings)
    return read_wide(table, namings(table, settings["quantity"]), samples)
