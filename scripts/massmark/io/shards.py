"""Shards: float32 npy files of (spectra, points), read and written a few rows at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy

from massmark.arrays import Array
from massmark.job import progress

BLOCK_POINTS = 800_000
"""Points to hold at once: few enough to stay in the processor's cache."""

_DTYPE = np.dtype("<f4")


def _read_shape(stream: BinaryIO) -> tuple[int, ...]:
    npy.read_magic(stream)
    return npy.read_array_header_1_0(stream)[0]


def shard_shape(path: str | Path) -> tuple[int, int]:
    """Return (spectra, points)."""
    with open(path, "rb") as stream:
        rows, points = _read_shape(stream)
    return rows, points


@contextmanager
def shard_writer(
    path: str | Path, rows: int, points: int
) -> Iterator[Callable[[int, Array], None]]:
    """Yield a function that stores one row, or a block, from a row on. Other rows are zero."""
    with open(path, "wb") as stream:
        header = {"descr": _DTYPE.str, "fortran_order": False, "shape": (rows, points)}
        npy.write_array_header_1_0(stream, header)
        start = stream.tell()
        stream.truncate(start + rows * points * _DTYPE.itemsize)

        def write(row: int, values: Array) -> None:
            stream.seek(start + row * points * _DTYPE.itemsize)
            stream.write(np.ascontiguousarray(values, _DTYPE).data)

        yield write


def read_blocks(path: str | Path, what: str) -> Iterator[tuple[int, Array]]:
    """Yield (first row, block) over a shard, showing progress under the name `what`."""
    with open(path, "rb") as stream:
        rows, points = _read_shape(stream)
        step = max(1, BLOCK_POINTS // max(points, 1))
        starts = range(0, rows if points else 0, step)
        for start in progress(starts, len(starts), what):
            size = min(step, rows - start)
            yield start, np.fromfile(stream, _DTYPE, size * points).reshape(size, points)


def map_shard(
    source: str | Path, target: str | Path, step: Callable[[Array], Array], what: str
) -> None:
    """Write `step` of every block of `source` to `target`."""
    with shard_writer(target, *shard_shape(source)) as write:
        for start, block in read_blocks(source, what):
            write(start, step(block))


def read_rows(paths: Sequence[str | Path], rows: Array) -> Iterator[Array]:
    """Yield the spectra at ascending `rows`, which count on from one shard to the next."""
    first = 0
    for path in paths:
        with open(path, "rb") as stream:
            size, points = _read_shape(stream)
            start = stream.tell()
            for row in rows[(rows >= first) & (rows < first + size)]:
                stream.seek(start + int(row - first) * points * _DTYPE.itemsize)
                yield np.fromfile(stream, _DTYPE, points)
        first += size
