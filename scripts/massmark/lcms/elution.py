"""Splitting a trace into its elution peaks, above whatever background it runs on."""

import numpy as np
from numba import njit

from massmark.arrays import Array

_BACKGROUND_FWHM = 12
_VALLEY = 0.7
"""Two maxima are two peaks only if the signal between them falls below this share of the lower."""


@njit(cache=True)
def chromatogram(scans: Array, intensity: Array) -> Array:
    """Return a trace's intensity in each scan from its first to its last, with misses interpolated."""
    y = np.zeros(scans[-1] - scans[0] + 1)
    for point in range(len(scans)):
        y[scans[point] - scans[0]] += intensity[point]
    for point in range(1, len(scans)):
        low, high = scans[point - 1] - scans[0], scans[point] - scans[0]
        for missed in range(low + 1, high):
            y[missed] = y[low] + (y[high] - y[low]) * (missed - low) / (high - low)
    return y


@njit(cache=True)
def _smoothed(y: Array, kernel: Array) -> Array:
    half, result = len(kernel) // 2, np.empty(len(y))
    for at in range(len(y)):
        total = weight = 0.0
        for other in range(max(at - half, 0), min(at + half + 1, len(y))):
            total, weight = (
                total + y[other] * kernel[other - at + half],
                weight + kernel[other - at + half],
            )
        result[at] = total / weight
    return result


@njit(cache=True)
def half_widths(starts: Array, scans: Array, intensity: Array) -> Array:
    """Return (height, FWHM in scans) of each trace's highest peak; zeros if it never falls by half."""
    found = np.zeros((len(starts) - 1, 2))
    for trace in range(len(found)):
        own = slice(starts[trace], starts[trace + 1])
        y = _smoothed(chromatogram(scans[own], intensity[own]), np.array([1.0, 2, 1]))
        low = high = top = np.argmax(y)
        while low > 0 and y[low] > y[top] / 2:
            low -= 1
        while high < len(y) - 1 and y[high] > y[top] / 2:
            high += 1
        if max(y[low], y[high]) <= y[top] / 2 and y.min() < y[top] / 4:
            past = (y[top] / 2 - y[low]) / (y[low + 1] - y[low]) + (y[top] / 2 - y[high]) / (
                y[high - 1] - y[high]
            )
            found[trace] = y[top], high - low - past
    return found


@njit(cache=True)
def _background(y: Array, width: int, open_ends: tuple[bool, bool]) -> Array:
    """The morphological opening, on blocks of an eighth of its window. A trace rises from zero,
    except where it runs into an end of the run."""
    block = max(width // 8, 1)
    size = -(-len(y) // block)
    lows, result = np.zeros(size + 16), np.zeros(len(y))
    for each in range(size):
        lows[each + 8] = y[each * block : (each + 1) * block].min()
    lows[:8], lows[size + 8 :] = np.inf if open_ends[0] else 0.0, np.inf if open_ends[1] else 0.0
    eroded = np.array([lows[each : each + 9].min() for each in range(size + 8)])
    for each in range(size):
        low, high = max(each, 4 * open_ends[0]), min(each + 9, size + 8 - 4 * open_ends[1])
        result[each * block : (each + 1) * block] = eroded[low:high].max()
    return result


@njit(cache=True)
def _roughness(y: Array, low: int, high: int) -> float:
    """Return the noise SD from second differences, which a smooth peak hardly has."""
    low, high = max(low, 1), min(high, len(y) - 1)
    if high <= low:
        return 0.0
    return (
        np.median(np.abs(y[low - 1 : high - 1] - 2 * y[low:high] + y[low + 1 : high + 1]))
        / 0.6745
        / 6**0.5
    )


@njit(cache=True)
def _tops(y: Array, level: Array, fwhm: float, margin: float) -> list[int]:
    """Return the maxima of `level` that a valley parts, which is deeper than `margin` noise SDs."""
    tops, valley = [0], level[0]
    for at in range(1, len(level)):
        valley = min(valley, level[at])
        if level[at] >= level[at - 1] and (at == len(level) - 1 or level[at] > level[at + 1]):
            lower, weaker = (
                min(level[at], level[tops[-1]]),
                at if level[at] < level[tops[-1]] else tops[-1],
            )
            reach = int(fwhm) + 3
            if valley < _VALLEY * lower and lower - valley > margin * _roughness(
                y, weaker - reach, weaker + reach
            ):
                tops.append(at)
                valley = level[at]
            elif level[at] > level[tops[-1]]:
                tops[-1], valley = at, level[at]
    return tops


@njit(cache=True)
def split_traces(
    starts: Array,
    scans: Array,
    intensity: Array,
    times: Array,
    fwhm: float,
    noise: float,
    snr: float,
    least: int,
) -> tuple[Array, Array]:
    """Return each point's peak or -1, and the peaks' (apex time, start, end, area, height, snr).

    fwhm: in scans. noise: the least SD of an intensity. least: the centroids that a peak needs.
    """
    sd = max(fwhm / 5, 0.6)
    kernel = np.exp(-0.5 * (np.arange(-int(2.5 * sd) - 1, int(2.5 * sd) + 2) / sd) ** 2)
    damping = np.sqrt(np.sum(kernel**2)) / kernel.sum()
    durations = np.append(np.diff(times), 0.0) / 2 + np.append(0.0, np.diff(times)) / 2
    labels, peaks, count = (
        np.full(len(scans), -1, np.int32),
        np.empty((len(scans) // least + 1, 6)),
        0,
    )
    for trace in range(len(starts) - 1):
        own, begin = scans[starts[trace] : starts[trace + 1]], scans[starts[trace]]
        y = chromatogram(own, intensity[starts[trace] : starts[trace + 1]])
        level, ends = _smoothed(y, kernel), (begin < fwhm / 2, own[-1] >= len(times) - 1 - fwhm / 2)
        floor = np.zeros(len(y))
        if len(y) > _BACKGROUND_FWHM * fwhm or (ends[0] and ends[1]):
            floor = _background(level, int(_BACKGROUND_FWHM * fwhm), ends)
            level = level - floor
        tops, edge = _tops(y, level, fwhm, 4 * damping), 0
        for place, top in enumerate(tops):
            limit = (
                top + np.argmin(level[top : tops[place + 1]])
                if place + 1 < len(tops)
                else len(y) - 1
            )
            low = high = top
            while low > edge and level[low - 1] > 0.1 * min(floor[top], level[top]):
                low -= 1
            while high < limit and level[high + 1] > 0.1 * min(floor[top], level[top]):
                high += 1
            edge, (first, last) = (
                limit + 1,
                np.searchsorted(own, np.array([begin + low, begin + high + 1])),
            )
            if last - first < least or level[top] < snr * noise:
                continue
            clutter = noise
            if floor[top] > 0:  # a background is as noisy as it is high
                clutter = max(
                    noise, _roughness(y, top - int(6 * fwhm), top + int(6 * fwhm)), 0.1 * floor[top]
                )
            if level[top] >= snr * clutter:
                cap, at = (
                    np.maximum(level[low : high + 1] - 0.7 * level[top], 0),
                    times[begin + low : begin + high + 1],
                )
                area = np.sum(y[low : high + 1] * durations[begin + low : begin + high + 1])
                peaks[count] = (
                    np.sum(cap * at) / cap.sum(),
                    at[0],
                    at[-1],
                    area,
                    level[top],
                    level[top] / clutter,
                )
                labels[starts[trace] + first : starts[trace] + last] = count
                count += 1
    return labels, peaks[:count]
