"""Aligning the peaks of a whole study into features. No label is seen."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, first_per_key, group_medians, robust_sd, spread_evenly
from massmark.errors import InputError
from massmark.maldi.align.binning import bin_peaks
from massmark.maldi.align.consensus import join_fragments, least_count
from massmark.maldi.align.drift import estimate_drift, strong_peaks
from massmark.maldi.align.scale import Scale
from massmark.maldi.align.vote import vote
from massmark.maldi.align.warp import Warps, fit_warps
from massmark.maldi.peaklist import Peaks
from massmark.maldi.survey import Survey

_TOLERANCE_FWHM = 0.6
_UNKNOWN_DRIFT = 1e-3
_FINEST = 1e-6


def _dynamic(rows: Array, u: Array, values: Array, settings: Settings) -> Array:
    from massmark.maldi.align.dynamic import align_dynamic  # numba is slow to import

    return align_dynamic(rows, u, values, settings)


METHODS: dict[str, Callable[[Array, Array, Array, Settings], Array]] = {
    "warp": lambda rows, u, values, settings: bin_peaks(u),
    "vote": lambda rows, u, values, settings: vote(u),
    "dynamic": _dynamic,
}


@dataclass
class Aligned:
    """mz: each feature's consensus. values: (spectra, features). feature: each peak's, or -1."""

    mz: Array
    values: Array
    feature: Array
    warps: Warps
    notes: dict[str, Any]


def align_peaks(peaks: Peaks, n_spectra: int, survey: Survey, settings: Settings) -> Aligned:
    """Match peaks by the `maldi.align` settings, with at most one in a feature from a spectrum."""
    if not len(peaks.row):
        raise InputError("no spectrum has a peak. Check the files, or lower maldi.peaks.snr.")
    rows, raw = peaks.row, np.log(peaks.mz)
    widths, strong = _peak_widths(survey, raw), strong_peaks(peaks)
    drift = max(estimate_drift(rows[strong], raw[strong]) or _UNKNOWN_DRIFT, 4 * _FINEST)
    finest = widths.at_least(_FINEST, times=0.25)
    warps, scatter = fit_warps(
        rows[strong], raw[strong], peaks.snr[strong], n_spectra, drift, finest
    )
    warped = raw + warps.shift(rows, raw)
    x = warped if settings["method"] == "warp" else raw
    if settings["tolerance_ppm"] != "auto":
        scale = widths.at_least(max(settings["tolerance_ppm"] * 1e-6, _FINEST), times=0)
    else:
        # Weak centroids scatter more than the strong ones that were measured.
        least = (6 if survey.centroided else 3) * scatter if x is warped else drift
        scale = widths.at_least(max(least, 2 * _FINEST), times=_TOLERANCE_FWHM)
    u = scale.count(x)
    labels = join_fragments(rows, u, METHODS[settings["method"]](rows, u, peaks.value, settings))
    n_labels, n_present = int(labels.max()) + 1, len(np.unique(rows))
    chosen = first_per_key(rows * n_labels + labels, -peaks.snr)
    counts = np.bincount(labels[chosen], minlength=n_labels)
    if settings["min_frequency"] == "auto":
        needed = least_count(counts, n_present, float(np.ptp(u)))
    else:
        needed = max(1, math.ceil(settings["min_frequency"] * n_present - 1e-9))
    if counts.max() < needed:
        raise InputError(
            f"no peak is found in {needed} of the {n_present} spectra. Raise "
            "maldi.align.tolerance_ppm, or lower maldi.align.min_frequency or maldi.peaks.snr."
        )
    chosen = chosen[counts[labels[chosen]] >= needed]
    centres = group_medians(warped[chosen], labels[chosen], n_labels)
    kept = np.argsort(centres)[: np.count_nonzero(counts >= needed)]
    column = np.full(n_labels, -1)
    column[kept] = np.arange(len(kept))
    feature = np.full(len(rows), -1)
    feature[chosen] = column[labels[chosen]]
    values = np.full((n_spectra, len(kept)), np.nan)
    values[rows[chosen], feature[chosen]] = peaks.value[chosen]
    consensus = centres[kept]
    notes = {
        "drift_ppm": 1e6 * drift,
        "tolerance_ppm": 1e6 * np.quantile(scale.at(consensus), [0, 0.5, 1]),
        "tolerance_by_mz": [np.exp(consensus), scale.at(consensus)],
        "least_spectra": needed,
        "peaks": len(rows),
        "peaks_in_features": len(chosen),
    } | _deviations(rows[strong], feature[strong], raw[strong], warped[strong], consensus)
    return Aligned(np.exp(consensus), values, feature, warps, notes)


def _peak_widths(survey: Survey, x: Array) -> Scale:
    """Return the relative peak width over a range that holds any warped position."""
    knots = np.linspace(x.min() - 0.05, x.max() + 0.05, 200)
    if survey.centroided:
        return Scale(knots, np.zeros(len(knots)))
    return Scale(knots, np.interp(knots, np.log(survey.mz), survey.fwhm / survey.mz))


def _deviations(
    rows: Array, feature: Array, raw: Array, warped: Array, consensus: Array
) -> dict[str, Any]:
    """Describe how far strong peaks lie from their features, before and after warping."""
    used = np.flatnonzero(feature >= 0)
    if not len(used):
        return {}
    centre = consensus[feature[used]]
    before, after = 1e6 * (raw[used] - centre), 1e6 * (warped[used] - centre)
    shown = spread_evenly(len(used), 1500)
    return {
        "scatter_ppm": [robust_sd(before), robust_sd(after)],
        "deviations": np.round([np.exp(centre[shown]), before[shown], after[shown]], 1),
    }
