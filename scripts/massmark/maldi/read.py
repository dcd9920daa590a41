"""Bringing one shard of raw spectra onto the grid, and noting what is wrong with any of them."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.checksum import checksum
from massmark.io.spectra.spectrum import Spectrum
from massmark.job import progress
from massmark.maldi.grid import is_centroided, resample
from massmark.maldi.peaklist import Peaks
from massmark.maldi.sources import Source, read_sources
from massmark.maldi.survey import Survey

_FLAT_TOP_POINTS = 4


def read_shard(
    task: Settings, survey: Survey, write: Callable[[int, Array], None]
) -> tuple[list[dict[str, Any]], Peaks]:
    """Write each profile to its row. Return a record of every sample, and any centroids.

    A spectrum that cannot be used stays a row of zeros, and its record has an `error`.
    """
    sources: list[Source] = task["sources"]
    checksum_once = cache(checksum)
    records: list[dict[str, Any]] = [
        {
            "file": each["name"],
            "sha256": {
                path: checksum_once(path) for path in each["files"] if not each.get("summed")
            },
        }
        for each in sources
    ]
    centroids = {}
    for index, spectrum in progress(read_sources(sources), len(sources), "reading spectra"):
        record = records[index]
        try:
            if isinstance(spectrum, InputError):
                raise spectrum
            record |= {name: text for name, text in spectrum.details.items() if text}
            _check_mode(spectrum, survey, task["mode"])
            if survey.centroided:
                centroids[index] = _centroids(spectrum, task["first_row"] + index, task, record)
            else:
                write(index, _profile(spectrum, survey.mz, record))
        except InputError as error:
            record["error"] = f"{sources[index]['name']}: {error}"
    return records, Peaks.join([centroids[index] for index in sorted(centroids)])


def _check_mode(spectrum: Spectrum, survey: Survey, mode: str) -> None:
    if mode == "auto" and is_centroided(spectrum) != survey.centroided:
        kinds = ("a list of centroids", "a profile")
        raise InputError(
            f"it is {kinds[survey.centroided]}, unlike most of the study. Export all spectra alike."
        )


def _centroids(spectrum: Spectrum, row: int, settings: Settings, record: dict[str, Any]) -> Peaks:
    low = 0 if settings["min_mz"] == "auto" else settings["min_mz"]
    high = np.inf if settings["max_mz"] == "auto" else settings["max_mz"]
    keep = (
        (spectrum.intensity > 0) & (spectrum.mz > 0) & (spectrum.mz >= low) & (spectrum.mz <= high)
    )
    mz, intensity = spectrum.mz[keep], spectrum.intensity[keep]
    if not len(mz):
        raise InputError("the spectrum is empty: it has no peak in range. Acquire it again.")
    record["total"] = float(intensity.sum())
    record["fingerprint"] = hashlib.sha256(mz.tobytes() + intensity.tobytes()).hexdigest()[:20]
    return Peaks(np.full(len(mz), row), mz, intensity, intensity)


def _profile(spectrum: Spectrum, grid: Array, record: dict[str, Any]) -> Array:
    first, last = np.searchsorted(spectrum.mz, grid[[0, -1]])
    raw = spectrum.intensity[first : last + 1]
    if len(raw) < 3:
        raise InputError(
            f"it runs from m/z {spectrum.mz[0]:.6g} to {spectrum.mz[-1]:.6g}, and the study from "
            f"{grid[0]:.6g} to {grid[-1]:.6g}. Check that it belongs to the study."
        )
    top, bottom = raw.max(), raw.min()
    if top == bottom:
        state = "empty: every intensity is 0" if top == 0 else f"flat: every intensity is {top:g}"
        raise InputError(f"the spectrum is {state}. Acquire it again.")
    at_top = np.flatnonzero(raw == top)
    span = _FLAT_TOP_POINTS - 1
    if (at_top[span:] - at_top[: max(len(at_top) - span, 0)] == span).any():
        record["clipped_points"] = len(at_top)
    record["range_mz"] = [float(spectrum.mz[0]), float(spectrum.mz[-1])]
    # Where the signal rises and falls outlasts rescaling, and a change of format.
    rises = np.packbits(raw[1:] > raw[:-1]) if len(raw) > 1000 else raw
    intensity = resample(spectrum, grid)
    if np.count_nonzero(np.diff(rises)) < 0.5 * len(rises):  # too smooth to be told by them
        rises = raw
    record["fingerprint"] = hashlib.sha256(rises.tobytes()).hexdigest()[:20]
    record["total"] = float(intensity.sum())
    return intensity
