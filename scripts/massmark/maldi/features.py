"""The feature matrix of a MALDI study, with what was noticed about each spectrum."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_medians, robust_sd
from massmark.io.features import FeatureMatrix
from massmark.maldi.align.cohort import align_peaks
from massmark.maldi.align.warp import Warps
from massmark.maldi.peaklist import Peaks
from massmark.maldi.survey import Survey

CLEAR_SNR = 7.0
"""Noise alone hardly ever gives a peak this high."""

_BEST_PEAKS = 10


def build_features(
    peaks: Peaks, records: list[dict[str, Any]], survey: Survey, settings: Settings
) -> tuple[FeatureMatrix, Warps]:
    """Align the peaks. Each record gains its spectrum's figures, `flags`, and perhaps an `error`."""
    signal = _signal_to_noise(peaks, len(records))
    for record, found in zip(records, np.bincount(peaks.row, minlength=len(records)), strict=True):
        record |= {"peaks": int(found), "flags": {}}
    if not survey.centroided:
        _judge_signal(peaks, signal, records)
        _judge_range(records, survey.mz)
    usable = np.array(["error" not in record for record in records])
    aligned = align_peaks(peaks.take(usable[peaks.row]), len(records), survey, settings)
    for row in np.flatnonzero(usable):
        records[row]["shift_ppm"] = -1e6 * float(aligned.warps.coefficients[row, 0])
    features = {"feature": name_features(aligned.mz), "mz": aligned.mz.tolist()}
    filled = np.zeros(aligned.values.shape, bool)
    notes = {"align": aligned.notes}
    return FeatureMatrix(aligned.values, filled, features, records, notes), aligned.warps


def name_features(mz: Array) -> list[str]:
    """Name features by their m/z, with as many decimals as it takes to tell them apart."""
    for decimals in range(2, 12):
        names = [f"mz{value:.{decimals}f}" for value in mz]
        if len(set(names)) == len(names):
            return names
    return [f"{name}_{number}" for number, name in enumerate(names, 1)]


def _signal_to_noise(peaks: Peaks, n_spectra: int) -> Array:
    """Return the median signal-to-noise ratio of each spectrum's best peaks."""
    order = np.argsort(peaks.row + 1 / (2 + np.log1p(peaks.snr)), kind="stable")
    best = order[np.arange(len(order)) - np.searchsorted(peaks.row, peaks.row) < _BEST_PEAKS]
    return group_medians(peaks.snr[best], peaks.row[best], n_spectra)


def _judge_signal(peaks: Peaks, signal: Array, records: list[dict[str, Any]]) -> None:
    clear = np.bincount(peaks.row, peaks.snr >= CLEAR_SNR, len(records))
    logs = np.log(signal[clear > 0])
    typical = float(np.median(logs)) if len(logs) else 0.0
    limit = np.exp(typical - max(4 * robust_sd(logs), np.log(3))) if len(logs) > 4 else 0
    # Where most spectra are weak, a lack of clear peaks does not set one apart.
    expect_clear = np.median(clear[["error" not in record for record in records]]) >= 3
    for row, record in enumerate(records):
        if "error" in record:
            continue
        if not record["peaks"] or (expect_clear and not clear[row]):
            record["error"] = f"{record['file']}: the spectrum is flat: no peak clears the noise."
            continue
        record["snr"] = float(signal[row])
        if signal[row] < limit:
            record["flags"]["noisy"] = (
                f"its best peaks are {signal[row]:.0f} times the noise, against "
                f"{np.exp(typical):.0f} in a typical spectrum"
            )
        if points := record.get("clipped_points"):
            record["flags"]["saturated"] = f"{points} points are cut off at its highest intensity"


def _judge_range(records: list[dict[str, Any]], grid: Array) -> None:
    for record in records:
        if "error" not in record:
            first, last = np.searchsorted(grid, record["range_mz"])
            if last - first < 0.97 * len(grid):
                low, high = record["range_mz"]
                record["flags"]["truncated"] = (
                    f"it covers m/z {low:.0f} to {high:.0f}, and the study {grid[0]:.0f} to "
                    f"{grid[-1]:.0f}"
                )
