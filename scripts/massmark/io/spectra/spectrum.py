"""One spectrum as a reader returns it, and the checks that hold for every format."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError

MAX_POINTS = 20_000_000


@dataclass(frozen=True)
class Spectrum:
    """Intensities at m/z values. `centroided` is None unless the file declares it."""

    mz: Array
    intensity: Array
    centroided: bool | None = None
    details: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """A spectrum inside a file: the names that it goes by, and a function that decodes it.

    scan: returns its retention time in seconds, if it has one, and its polarity as 1, -1 or 0.
    """

    names: tuple[str, ...]
    ms_level: int
    load: Callable[[], Spectrum]
    scan: Callable[[], tuple[float | None, int]] = lambda: (None, 0)


def tidy(spectrum: Spectrum) -> Spectrum:
    """Return the spectrum with finite values and strictly rising m/z; repeats are averaged."""
    mz, intensity = np.asarray(spectrum.mz, float), np.asarray(spectrum.intensity, float)
    if len(mz) != len(intensity):
        raise InputError(
            f"it has {len(mz)} m/z values but {len(intensity)} intensities. Export it again."
        )
    if len(mz) == 0:
        raise InputError("the spectrum is empty: it has no points. Acquire or export it again.")
    check_size(len(mz))
    limit = np.finfo(np.float32).max / MAX_POINTS
    for name, values in (("m/z", mz), ("intensity", intensity)):
        if not -limit < values.min() <= values.max() < limit:
            at = int(np.argmin(np.abs(values) < limit))
            raise InputError(
                f"the {name} of point {at + 1} is {values[at]}, which cannot be a measurement. "
                "Export the spectrum again."
            )
    if not (mz[1:] > mz[:-1]).all():
        mz, position = np.unique(mz, return_inverse=True)
        intensity = np.bincount(position, intensity) / np.bincount(position)
    return replace(spectrum, mz=mz, intensity=intensity)


def check_size(points: int) -> None:
    """Refuse a spectrum far larger than any instrument writes."""
    if points > MAX_POINTS:
        raise InputError(
            f"it has {points:,} points, over the limit of {MAX_POINTS:,}. Export a narrower range."
        )
