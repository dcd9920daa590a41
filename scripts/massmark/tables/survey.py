"""Finding a table and its samples, where there is no sheet yet."""

import re
from itertools import islice
from pathlib import Path

from massmark import Settings
from massmark.errors import InputError, listing
from massmark.io.numbers import is_number
from massmark.tables.detect import read_any
from massmark.tables.grid import HEAD_ROWS, read_bytes, read_grids
from massmark.tables.names import UnmatchedSamples

_USUAL = re.compile(r"(proteinGroups\.txt|combined_protein\.tsv|report\.parquet|lfq\.tsv)(\.gz)?")
_NO_SAMPLE = ("", "id", "feature", "mz", "m/z", "rt", "rt_s", "mzmed", "rtmed")


def find_table(files: list[Path], folder: Path, settings: Settings) -> tuple[Path, list[str]]:
    """Return the one table among the files, and the names that it has for samples."""
    files = [each for each in files if _USUAL.fullmatch(each.name)] or files
    if len(files) != 1:
        found = f"Name one of its tables: {listing(each.name for each in files)}." if files else ""
        raise InputError(
            f"{folder} holds no spectra. {found or 'Name a folder of them, or a table.'}"
        )
    path, names = str(files[0]), []
    try:
        read_any(["\n"], settings | {"table": path, "finest": False}, [])
    except UnmatchedSamples as error:
        names = error.names
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if (head := _head(path) if Path(path).stat().st_size < 1 << 28 else []) and head[0] == names:
        # A plain matrix: its columns of numbers. R writes no heading above the first.
        columns = list(zip(*head[1:], strict=False))[-len(names) :]
        names = [
            name for name, cells in zip(names, columns, strict=False) if any(map(is_number, cells))
        ]
    if not (names := [name for name in names if name.casefold() not in _NO_SAMPLE]):
        raise InputError(f"{path}: no column of quantities was found. Write the sheet by hand.")
    return files[0], names


def _head(path: str) -> list[list[str]]:
    """Return the first rows, as the delimiter that gives most columns splits them."""
    heads: list[list[list[str]]] = [[]]
    try:
        for grid in read_grids(read_bytes(path), None, []):
            heads.append([cells for _, cells in islice(grid.rows(), HEAD_ROWS)])
            if min(map(len, heads[-1]), default=0) > 1:
                break
    except InputError:
        pass
    return max(heads, key=lambda head: len(head[-1]) if head else 0)


def count_columns(path: str) -> int:
    return sum(map(bool, (_head(path) or [[]])[-1]))
