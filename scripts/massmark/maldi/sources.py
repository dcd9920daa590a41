"""Reading the spectra of many sheet rows, each file once."""

from collections.abc import Iterator
from typing import TypedDict

from massmark.errors import InputError
from massmark.io.spectra.reader import read_spectra
from massmark.io.spectra.spectrum import Spectrum


class Source(TypedDict):
    """files: what to open. name: the path as the sheet gives it. selector: see `read_spectra`."""

    files: list[str]
    name: str
    selector: str


def read_sources(sources: list[Source]) -> Iterator[tuple[int, Spectrum | InputError]]:
    """Yield each source's index, in no fixed order, with its spectrum or what is wrong with it."""
    by_file: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for index, source in enumerate(sources):
        selectors = by_file.setdefault(tuple(source["files"]), {})
        selectors.setdefault(source["selector"], []).append(index)
    for files, selectors in by_file.items():
        for selector, result in read_spectra(files, list(selectors)):
            yield from ((index, result) for index in selectors[selector])
