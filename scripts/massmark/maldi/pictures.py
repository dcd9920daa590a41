"""What the report shows of the spectra themselves, small enough to embed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, spread_evenly
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.shards import read_rows
from massmark.maldi import baseline
from massmark.maldi.peaklist import Peaks
from massmark.maldi.smooth import half_windows
from massmark.maldi.survey import Survey

_DRAWN_POINTS = 1000
_AVERAGED_SPECTRA = 100
_MOST_GROUPS = 10
_CLOSE_UP_FWHM = 60


def typical_row(records: list[dict[str, Any]]) -> int:
    """Return the usable sample with the median number of peaks."""
    rows = [row for row, record in enumerate(records) if "error" not in record]
    return sorted(rows, key=lambda row: records[row]["peaks"])[len(rows) // 2]


def _envelope(mz: Array, intensity: Array) -> dict[str, Array]:
    """Thin a curve to the lowest and highest point of each stretch, so that no peak is lost."""
    size = max(1, 2 * len(mz) // _DRAWN_POINTS)
    stretches = np.pad(intensity, (0, -len(mz) % size), "edge").reshape(-1, size)
    starts = size * np.arange(len(stretches))
    keep = np.unique([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])
    return {"mz": mz[keep], "intensity": intensity[keep]}


def describe_spectra(
    shards: Mapping[str, Sequence[str]],
    peaks: Peaks,
    features: FeatureMatrix,
    design: Design,
    survey: Survey,
    settings: Settings,
) -> dict[str, Any]:
    """`shards` holds every step's files, in the order of the steps. `peaks` are the typical row's."""
    row = typical_row(features.samples)
    notes = survey.notes | {"sample": design.samples[row]}
    if survey.centroided:
        return notes | {"centroids": {"mz": peaks.mz, "intensity": peaks.value}}
    mz, axis = survey.mz, survey.constant_width_axis
    curves = {step: next(read_rows(paths, np.array([row]))) for step, paths in shards.items()}
    at = np.minimum(np.searchsorted(mz, peaks.mz), len(mz) - 1)
    middle = axis[at[np.argsort(peaks.snr)[len(at) * 2 // 3]]]
    close = np.abs(axis - middle) < _CLOSE_UP_FWHM / 2
    last, final = list(shards.values())[-1], list(curves.values())[-1]
    usable = np.array(["error" not in record for record in features.samples])
    means = {}
    for level in [*design.levels[:_MOST_GROUPS], *design.roles["qc_groups"][:1]]:
        if len(rows := np.flatnonzero(usable & (np.array(design.group) == level))):
            rows = rows[spread_evenly(len(rows), _AVERAGED_SPECTRA)]
            means[level] = _envelope(mz, sum(read_rows(last, rows), np.zeros(len(mz))) / len(rows))
    if "smooth" in shards:
        windows = 2 * half_windows(survey, settings["smooth"]) + 1
        notes["smooth_points"] = [windows.min(), windows.max()]
    return notes | {
        "grid": {"points": len(mz), "mz": mz[[0, -1]], "fwhm": survey.fwhm[[0, -1]]},
        "resolution": np.median(mz / survey.fwhm),
        "baseline": baseline.resolve(survey, settings["baseline"]),
        "whole": {step: _envelope(mz, curve) for step, curve in curves.items()},
        "close": {step: _envelope(mz[close], curve[close]) for step, curve in curves.items()},
        "peaks": {"mz": peaks.mz, "intensity": final[at], "close": close[at]},
        "means": means,
    }
