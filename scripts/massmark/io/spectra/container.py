"""Opening files that may be gzipped or archived, within a limit on their unpacked size."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, cast

from massmark.errors import InputError
from massmark.io.workbook import is_workbook

MAX_BYTES = 1 << 30
"""The most that is held in memory from one file. XML is streamed, and may be larger."""

_GZIP = b"\x1f\x8b\x08"


@contextmanager
def open_plain(path: str, by_name: bool = False) -> Iterator[IO[bytes]]:
    """Open a file, unzipping it if its content (or, `by_name`, its ending) says gzip."""
    try:
        with open(path, "rb") as stream:
            zipped = path.lower().endswith(".gz") if by_name else stream.peek(3)[:3] == _GZIP
            yield cast(IO[bytes], gzip.GzipFile(fileobj=stream)) if zipped else stream
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data are damaged ({error}). Copy the file again.") from None
    except OSError as error:
        raise InputError(
            f"it cannot be opened ({error.strerror}). Check its permissions."
        ) from None


def read_all(stream: IO[bytes]) -> bytes:
    """Read the rest of a stream, up to MAX_BYTES."""
    chunks, size = [], 0
    while chunk := stream.read(1 << 22):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(
                f"it unpacks to over {MAX_BYTES >> 20} MiB, too much for one spectrum. "
                "Check that the path is the right one."
            )
    return b"".join(chunks)


def archive_members(data: bytes) -> dict[str, bytes] | None:
    """Return the files inside a zip or tar archive, or None if `data` is no archive."""
    is_zip = data.startswith(b"PK\x03\x04") and not is_workbook(data)
    if not is_zip and data[257:262] != b"ustar":
        return None
    import tarfile
    import zipfile

    try:
        if is_zip:
            with zipfile.ZipFile(io.BytesIO(data)) as zipped:
                files = [info for info in zipped.infolist() if info.filename[-1:] not in "/"]
                _check_total(sum(info.file_size for info in files))
                members = {info.filename: zipped.read(info) for info in files}
        else:
            with tarfile.open(fileobj=io.BytesIO(data)) as tar:
                entries = [info for info in tar if info.isfile()]
                _check_total(sum(info.size for info in entries))
                members = {e.name: cast(IO[bytes], tar.extractfile(e)).read() for e in entries}
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, RuntimeError, ValueError) as error:
        raise InputError(f"the archive cannot be read ({error}). Unpack it first.") from None
    return {name: data for name, data in members.items() if os.path.basename(name)[:1] != "."}


def _check_total(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the archive holds over {MAX_BYTES >> 20} MiB. Unpack it first.")
