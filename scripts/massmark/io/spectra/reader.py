"""Reading spectra from a file of any supported format, which is told by its content."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import IO

from massmark.errors import InputError, count, listing
from massmark.io.spectra.bruker import read_bruker
from massmark.io.spectra.ciphergen import read_ciphergen
from massmark.io.spectra.columns import read_columns
from massmark.io.spectra.container import archive_members, open_plain, read_all
from massmark.io.spectra.locate import acqu_names, is_fid, is_imzml, locate
from massmark.io.spectra.mzml import read_mzml
from massmark.io.spectra.mzxml import read_mzxml
from massmark.io.spectra.spectrum import Entry, Spectrum, tidy
from massmark.io.spectra.xml import root_name

XML_READERS: dict[str, Callable[[IO[bytes]], Iterator[Entry]]] = {
    "mzML": read_mzml,
    "indexedmzML": read_mzml,
    "mzXML": read_mzxml,
    "msRun": read_mzxml,
    "spectrum": read_ciphergen,
}


def read_spectrum(path: str, selector: str = "") -> Spectrum:
    """Return one spectrum from a file or a Bruker folder. See `read_spectra` for `selector`."""
    try:
        ((_, result),) = read_spectra(locate(path), [selector])
        if isinstance(result, InputError):
            raise result
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return result


def read_spectra(
    files: Sequence[str], selectors: Sequence[str]
) -> Iterator[tuple[str, Spectrum | InputError]]:
    """Yield each distinct selector with its spectrum or its error, in one pass over the file.

    `files` is what `locate` returns. A selector is a position counted from 1, a name that the
    file gives the spectrum, or empty for the file's only MS1 spectrum.
    """
    waiting = dict.fromkeys(selectors)
    surveys: list[Entry] = []
    names: list[str] = []
    total = 0
    try:
        for total, entry in enumerate(_entries(files), 1):
            names += [name for name in entry.names[:1] if name]
            if entry.ms_level == 1 and len(surveys) < 2:
                surveys.append(entry)
            for selector in dict.fromkeys((str(total), *filter(None, entry.names))):
                if selector in waiting:
                    del waiting[selector]
                    yield selector, _load(entry)
            if not waiting:
                return
    except InputError as error:
        yield from ((selector, error) for selector in waiting)
        return
    held = count(total, "spectrum", "spectra") + (f" ({listing(names, 3)})" if names else "")
    remedy = f"In the sheet's spectrum column, give a position from 1 to {total} or an id."
    for selector in waiting:
        if selector:
            yield selector, InputError(f"it holds {held}, and none is '{selector}'. {remedy}")
        elif len(surveys) == 1:
            yield selector, _load(surveys[0])
        elif surveys:
            yield selector, InputError(f"it holds {held}. {remedy}")
        else:
            yield selector, InputError("it holds no MS1 spectrum. Export it again.")


def list_pixels(path: str) -> list[dict[str, str]]:
    """Return each spectrum's position in an imzML file, and its x and y."""
    try:
        return [
            {"spectrum": str(n)} | each.load().details
            for n, each in enumerate(_entries(locate(path)), 1)
        ]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _load(entry: Entry) -> Spectrum | InputError:
    try:
        return tidy(entry.load())
    except InputError as error:
        return error


def _entries(files: Sequence[str]) -> Iterator[Entry]:
    if is_fid(files[0]):
        # Counts can begin with any bytes, those of gzip's signature too.
        with open_plain(files[0], by_name=True) as fid, open_plain(files[1]) as acqu:
            yield Entry((), 1, partial(read_bruker, read_all(fid), read_all(acqu)))
    elif is_imzml(files[0]):
        with open_plain(files[0]) as stream, open_plain(files[1], by_name=True) as arrays:
            yield from read_mzml(stream, arrays)
    else:
        with open_plain(files[0]) as stream:
            yield from _stream_entries(stream, archived=False)


def _stream_entries(stream: IO[bytes], archived: bool) -> Iterator[Entry]:
    root = root_name(stream.read(1 << 16))
    stream.seek(0)
    if root in XML_READERS:
        yield from XML_READERS[root](stream)
        return
    if root is not None:
        raise InputError(f"XML that begins with <{root}> is not read. Export it as mzML.")
    data = read_all(stream)
    members = None if archived else archive_members(data)
    if members is None:
        yield Entry((), 1, partial(read_columns, data))
        return
    fids = [name for name in members if is_fid(name)]
    acqu = next((name for fid in fids for name in acqu_names(fid) if name in members), None)
    if len(fids) == 1 and acqu:
        yield Entry((), 1, partial(read_bruker, members[fids[0]], members[acqu]))
    elif len(members) == 1:
        yield from _stream_entries(io.BytesIO(*members.values()), archived=True)
    else:
        raise InputError("the archive does not hold exactly one spectrum. Unpack it first.")
