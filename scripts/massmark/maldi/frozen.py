"""The front end as a study left it, for measuring that study's features in new spectra, one by one."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, first_per_key, nearest
from massmark.io.features import FeatureMatrix
from massmark.maldi import baseline, smooth, transform
from massmark.maldi.align.drift import strong_peaks
from massmark.maldi.align.warp import Warps, warp_onto
from massmark.maldi.fill import fill_gaps
from massmark.maldi.normalise import Reference, normalise_block
from massmark.maldi.peaklist import Peaks
from massmark.maldi.peaks import PeakFinder
from massmark.maldi.read import read_shard
from massmark.maldi.sources import Source
from massmark.maldi.survey import Survey

_STEPS = {"transform": transform.METHODS, "smooth": smooth.METHODS, "baseline": baseline.METHODS}
_LANDMARK_SHARE = 0.1


def freeze(
    raw: FeatureMatrix,
    survey: Survey,
    reference: Reference | None,
    settings: Settings,
    remeasured: bool,
) -> dict[str, Any]:
    """Return what `measure_new` needs, as plain values and arrays. `settings` are `maldi`."""
    notes = raw.notes["align"]
    return {
        "kind": "maldi",
        "settings": settings
        | {
            "baseline": settings["baseline"]
            if survey.centroided
            else baseline.resolve(survey, settings["baseline"])
        },
        "survey": vars(survey),
        "reference": reference.values if reference else np.empty(0),
        "mz": np.array(raw.features["mz"]),
        "tolerance": np.array(notes["tolerance_by_mz"][1]),
        "common": np.mean(~np.isnan(raw.values) & ~raw.filled, axis=0) >= _LANDMARK_SHARE,
        "drift": notes["drift_ppm"] * 1e-6,
        "remeasure": remeasured,
    }


def measure_new(sources: list[Source], frozen: dict[str, Any]) -> FeatureMatrix:
    """Return the frozen features' values in each source. A record has an `error` if it cannot be read."""
    settings, survey, mz = frozen["settings"], Survey(**frozen["survey"]), frozen["mz"]
    reference = Reference(frozen["reference"], np.empty(0))
    values, again = np.full((2, len(sources), len(mz)), np.nan)
    chosen = [
        (methods, settings[name]) for name, methods in _STEPS.items() if not survey.centroided
    ]
    steps = [
        methods[each["method"]](survey, each)
        for methods, each in chosen
        if each["method"] != "none"
    ]
    finder = None if survey.centroided else PeakFinder(survey, settings["peaks"])

    def measure(row: int, intensity: Array) -> None:
        assert finder is not None
        block = intensity.astype(np.float32)[None]
        for step in steps:
            block = step(block)
        if settings["normalise"]["method"] != "none":
            block = normalise_block(block, 0, survey, reference, settings["normalise"])
        values[row], warps = _match(finder.detect(block), frozen)
        if frozen["remeasure"]:
            again[row] = finder.remeasure(block, warps.own_mz(np.zeros(1, np.intp), mz))[0]

    records, centroids = read_shard(
        settings["read"] | {"sources": sources, "first_row": 0}, survey, measure
    )
    for row in np.unique(centroids.row):
        values[row] = _match(centroids.take(centroids.row == row), frozen)[0]
    matrix = FeatureMatrix(values, np.zeros(values.shape, bool), {"mz": mz.tolist()}, records, {})
    fill_gaps(matrix, again)
    return matrix


def _match(peaks: Peaks, frozen: dict[str, Any]) -> tuple[Array, Warps]:
    """Warp one spectrum's peaks onto the common features, and give each feature its best peak."""
    centres, x = np.log(frozen["mz"]), np.log(peaks.mz)
    common, values = frozen["common"], np.full(len(centres), np.nan)
    strong = strong_peaks(peaks) if len(x) else np.empty(0, np.intp)
    warps = warp_onto(x[strong], centres[common], frozen["tolerance"][common], frozen["drift"])
    x = x + warps.shift(np.zeros(len(x), np.intp), x)
    feature = nearest(centres, x)
    close = np.flatnonzero(np.abs(x - centres[feature]) <= frozen["tolerance"][feature])
    best = close[first_per_key(feature[close], -peaks.snr[close])]
    values[feature[best]] = peaks.value[best]
    return values, warps
