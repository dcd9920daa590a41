"""Reading the spectra of many sheet rows, each file once."""

from collections.abc import Iterator
from typing import NotRequired, TypedDict

from massmark.errors import InputError, count
from massmark.io.spectra.reader import read_spectra
from massmark.io.spectra.spectrum import Spectrum


class Source(TypedDict):
    """files: what to open. name: the path as the sheet gives it. selector: see `read_spectra`.

    summed: an earlier shard takes the files' checksums.
    """

    files: list[str]
    name: str
    selector: str
    summed: NotRequired[bool]


def read_sources(sources: list[Source]) -> Iterator[tuple[int, Spectrum | InputError]]:
    """Yield each source's index, in no fixed order, with its spectrum or what is wrong with it."""
    by_file: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for index, source in enumerate(sources):
        selectors = by_file.setdefault(tuple(source["files"]), {})
        selectors.setdefault(source["selector"], []).append(index)
    for files, selectors in by_file.items():
        for selector, result in read_spectra(files, list(selectors)):
            yield from ((index, result) for index in selectors[selector])


def read_some(sources: list[Source], most: int = 16) -> list[Spectrum]:
    """Return up to `most` usable spectra, trying every other source first."""
    spectra, faults = [], []
    for half in (sources[::2], sources[1::2]):
        for index, result in sorted(read_sources(half), key=lambda pair: pair[0]):
            if isinstance(result, InputError):
                faults.append(f"  {half[index]['name']}: {result}")
            elif result.intensity.any():
                spectra.append(result)
            else:
                faults.append(f"  {half[index]['name']}: the spectrum is empty.")
        if len(spectra) >= most * 3 // 4:
            break
    if not spectra:
        tried = count(len(sources), "spectrum", "spectra")
        raise InputError(f"of {tried} tried, none can be used:\n" + "\n".join(faults[:10]))
    return spectra[:most]
