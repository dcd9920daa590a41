"""Some columns of a table, chunk by chunk. A large file is streamed, and never held whole."""

import codecs
import gzip
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.numbers import decimal_mark
from massmark.io.text import Row, marked_encoding, split_lines
from massmark.tables.cells import quantities

STREAM_ABOVE_BYTES = 16 << 20

_BLOCK_BYTES = 8 << 20
_CHUNK_ROWS = 100_000


@dataclass
class Chunk:
    """columns: by their place in the header. lines: each row's line in the file."""

    columns: dict[int, pa.Array]
    lines: Array

    def text(self, place: int) -> pa.Array:
        return pc.utf8_trim_whitespace(self.columns[place].cast(pa.string()).fill_null(""))


@dataclass
class Source:
    """chunks: takes the places of the columns to read. mark: the decimal mark, once it is known."""

    header: list[str]
    chunks: Callable[[list[int]], Iterator[Chunk]]
    mark: str | None = None

    def numbers(self, chunk: Chunk, place: int) -> Array:
        """Return a column's values, with NaN for what is missing."""
        cells = chunk.columns[place]
        if not (pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type)):
            cells = chunk.text(place)
            cells = pc.if_else(pc.is_in(cells, pa.array(["", "NA", "null"])), None, cells)
        if self.mark != ",":
            try:
                return cells.cast(pa.float64()).to_numpy(zero_copy_only=False).copy()
            except pa.ArrowInvalid:
                pass
        placed = list(zip(chunk.lines.tolist(), cells.fill_null("").to_pylist(), strict=True))
        if not self.mark and any("," in cell for _, cell in placed):
            self.mark = decimal_mark(placed)
        name, mark = [self.header[place]], self.mark or "."
        return np.array([quantities([cell], mark, line, name)[0] for line, cell in placed])


def from_rows(header: list[str], rows: Iterable[Row]) -> Source:
    """The rows are as wide as the header."""

    def chunks(places: list[int]) -> Iterator[Chunk]:
        kept = ((line, *(cells[place] for place in places)) for line, cells in rows)
        while block := list(islice(kept, _CHUNK_ROWS)):
            lines, *columns = zip(*block, strict=True)
            yield Chunk(dict(zip(places, map(pa.array, columns), strict=True)), np.array(lines))

    return Source(header, chunks)


def stream_rows(path: str, delimiter: str, encoding: str) -> Iterator[Row]:
    """Yield a file's rows one by one. This is slow, but they need not be equally wide."""
    opener = gzip.open if _is_gzip(path) else open
    try:
        with opener(path, "rt", encoding=encoding, errors="replace") as stream:
            yield from split_lines(stream, delimiter)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"it is damaged or cut short ({error}). Copy the file again.") from None


def from_parquet(path: str) -> Source:
    from pyarrow import parquet

    def batches(places: list[int]) -> Iterator[pa.RecordBatch]:
        wanted = [header[place] for place in places]
        for batch in file.iter_batches(_CHUNK_ROWS, columns=wanted, use_threads=False):
            yield batch.select(wanted)

    try:
        file = parquet.ParquetFile(path, pre_buffer=False)
    except (pa.ArrowException, OSError):
        raise InputError("the Parquet file is damaged or cut short. Copy it again.") from None
    header = file.schema_arrow.names
    return Source(header, lambda places: _numbered(batches(places), places, 1))


def from_stream(path: str, header: Row, delimiter: str, encoding: str) -> Source:
    """`header` is its line and its cells."""
    from pyarrow import csv

    line, headings = header
    names = [str(place) for place in range(len(headings))]

    def batches(places: list[int]) -> Iterator[pa.RecordBatch]:
        wanted = [names[place] for place in places]
        yield from csv.open_csv(
            pa.input_stream(path, compression="gzip" if _is_gzip(path) else None),
            csv.ReadOptions(
                use_threads=False,
                block_size=_BLOCK_BYTES,
                skip_rows=line,
                column_names=names,
                encoding=encoding,
            ),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
            ),
        )

    return Source(headings, lambda places: _numbered(batches(places), places, line + 1))


def _numbered(batches: Iterator[pa.RecordBatch], places: list[int], line: int) -> Iterator[Chunk]:
    try:
        for batch in batches:
            yield Chunk(dict(zip(places, batch.columns, strict=True)), line + np.arange(len(batch)))
            line += len(batch)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(
            f"it cannot be read past line {line - 1:,} ({str(error)[:120]}). If the file is not cut "
            "short or damaged, set input.encoding."
        ) from None


def _is_gzip(path: str) -> bool:
    with open(path, "rb") as stream:
        return stream.read(2) == b"\x1f\x8b"


def read_head(path: str) -> tuple[bytes, bool]:
    """Return the start of the unpacked file, and whether the file is large enough to stream."""
    try:
        with gzip.open(path) if _is_gzip(path) else open(path, "rb") as stream:
            head = stream.read(max(STREAM_ABOVE_BYTES, 1 << 20) + 2)
    except (OSError, EOFError, zlib.error):
        return b"", False  # reading it whole says what is wrong
    return head, max(len(head), os.path.getsize(path)) > STREAM_ABOVE_BYTES


def head_text(head: bytes, legacy: str | None) -> tuple[str, str]:
    """Return the whole lines of a file's start, and its encoding."""
    encoding = marked_encoding(head) or "utf-8"
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        encoding = legacy or "cp1252"
        text = head.decode(encoding, errors="replace")
    text = text[: 1 << 20].replace("\r\n", "\n").replace("\r", "\n")
    return text.rpartition("\n")[0], encoding.removesuffix("-sig")
