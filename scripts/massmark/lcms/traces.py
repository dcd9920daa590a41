"""From a run's centroids to its elution peaks, with every setting that is `auto` learned on the way."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, spread_evenly
from massmark.lcms import tracking
from massmark.lcms.elution import half_widths, split_traces
from massmark.lcms.peaklist import Peaks
from massmark.lcms.run import Run
from massmark.lcms.scatter import (
    LOW_RESOLUTION_PPM,
    Scatter,
    first_guess,
    from_position,
    position,
    refine,
)

_TRIAL_CENTROIDS = 400_000
_LONG = 8
_FALLBACK_FWHM = 8.0


def find_peaks(run: Run, settings: Settings) -> tuple[Peaks, Array]:
    """Return the peaks by the `lcms.traces` settings, and each centroid's peak or -1."""
    parts: list[Peaks] = []
    labels = [np.empty(0, np.int32)]
    for series in run.series():
        peaks, own = _of_series(series, settings)
        labels.append(np.where(own < 0, -1, own + sum(len(each.mz) for each in parts)))
        parts.append(peaks)
    learned = max(parts, key=lambda each: len(each.mz)).record if parts else {}
    record = run.record | learned | {"peaks": sum(len(each.mz) for each in parts)}
    if not record["peaks"]:
        record.setdefault(
            "error", f"{record.get('file')}: no elution peak clears the noise. See lcms.traces.snr."
        )
    return Peaks.join(parts, record), np.concatenate(labels)


def _track(run: Run, scatter: Scatter, settings: Settings) -> tuple[Array, Array, Array]:
    x, variance = position(run.mz, scatter.absolute), scatter.variance(run.intensity)
    wander, level = (0.1 * scatter.floor) ** 2, np.log(run.intensity)
    labels = tracking.track(
        run.starts, x, variance, level, wander, settings["gate_sd"], settings["max_misses"]
    )
    return labels, x, variance


def learn(run: Run, settings: Settings) -> tuple[Scatter, float, float]:
    """Return the scatter, the typical FWHM in scans and the noise, from a trial on slices of m/z."""
    scatter = first_guess(run)
    if settings["error_ppm"] != "auto":
        scatter = Scatter(
            settings["error_ppm"] > LOW_RESOLUTION_PPM, settings["error_ppm"] * 1e-6, 0.0
        )
    if (every := len(run.mz) // _TRIAL_CENTROIDS) > 1:
        keep = run.mz.astype(np.int32) % every == 0
        starts = np.unique(np.append(0, np.cumsum(keep, dtype=np.int32)[run.starts[1:] - 1]))
        run = Run(
            run.times[: len(starts) - 1],
            run.polarity,
            starts.astype(np.int64),
            run.mz[keep],
            run.intensity[keep],
            {},
        )
    scans = run.scan_of
    for again in (True, True, False):
        labels, x, variance = _track(run, scatter, settings)
        count, _, _, centres, _ = tracking.summarise_tracks(labels, scans, x, variance)
        if not again or settings["error_ppm"] != "auto":
            break
        long = np.flatnonzero(count[labels] >= _LONG)
        long = long[spread_evenly(len(long), 50_000)] if len(long) else long
        scatter = refine(scatter, run, x[long] - centres[labels[long]], run.intensity[long])
    order, starts = tracking.by_trace(
        np.where(count >= 4, np.cumsum(count >= 4) - 1, -1)[labels], np.sum(count >= 4)
    )
    heights, widths = half_widths(starts, scans[order], run.intensity[order]).T
    best = np.argsort(-heights)[
        : min(np.count_nonzero(heights), 10 + np.count_nonzero(heights) // 10)
    ]
    # Instruments drop what is below a threshold, which the weakest centroids give away.
    noise = float(np.quantile(run.intensity[spread_evenly(len(scans), 50_000)], 0.1)) / 2
    return scatter, float(np.median(widths[best])) if len(best) else _FALLBACK_FWHM, noise


def _of_series(run: Run, settings: Settings) -> tuple[Peaks, Array]:
    scatter, fwhm, noise = learn(run, settings)
    step = float(np.median(np.diff(run.times))) if len(run.times) > 1 else 1.0
    fwhm = fwhm if settings["width_s"] == "auto" else settings["width_s"] / (step or 1)
    noise = noise if settings["noise"] == "auto" else settings["noise"]
    least = (
        int(np.clip(fwhm / 2, 4, 8))
        if settings["min_centroids"] == "auto"
        else settings["min_centroids"]
    )
    (labels, x, variance), scans = _track(run, scatter, settings), run.scan_of
    count, first, last, centres, errors = tracking.summarise_tracks(labels, scans, x, variance)
    pieces = np.flatnonzero(count >= 3)
    pieces = pieces[np.argsort(centres[pieces])]
    doubt, gap = (
        errors[pieces] + (scatter.floor / 2) ** 2,
        int(settings["max_misses"] + 1 + fwhm / 2),
    )
    root = tracking.rejoin(first[pieces], last[pieces], centres[pieces], doubt, gap)
    kept = np.bincount(root, count[pieces], len(root)) >= least
    trace = np.full(len(count), -1, np.int32)
    trace[pieces] = np.where(kept, np.cumsum(kept) - 1, -1)[root]
    order, starts = tracking.by_trace(trace[labels], int(kept.sum()))
    intensity = run.intensity[order]
    own, table = split_traces(
        starts, scans[order], intensity, run.times, max(fwhm, 1.0), noise, settings["snr"], least
    )
    labels[:] = -1
    labels[order] = own
    means = np.bincount(own + 1, x[order] * intensity)[1:] / np.bincount(own + 1, intensity)[1:]
    typical = float(np.median(table[:, 4])) if len(table) else noise
    record = {
        "absolute": scatter.absolute,
        "error_ppm": 1e6 * float(np.sqrt(scatter.variance(np.array(typical)))),
        "width_s": fwhm * step,
        "noise": noise,
        "min_centroids": least,
    }
    time, start, end, area = table[:, :4].T
    polarity = np.full(len(table), run.polarity[0])
    return Peaks(
        from_position(means, scatter.absolute), polarity, time, start, end, area, record
    ), labels
