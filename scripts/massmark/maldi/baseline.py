"""Baseline removal (Stanford 2015, section 2.2; Gibb & Strimmer in Datta & Mertens 2017)."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.maldi.morphology import FlatWindow
from massmark.maldi.steps import Method, Step, odd
from massmark.maldi.survey import Survey


def resolve(survey: Survey, settings: Settings) -> Settings:
    """Return the settings with a number for each `auto`. Fixed windows suit the wider peaks."""
    wide = float(np.quantile(survey.fwhm_points, 0.9))
    automatic = {
        "width_points": odd(8 * wide),
        "iterations": round(3 * wide),
        "smoothness": float(f"{min((2.5 * wide) ** 4, 1e12):.2g}"),
    }
    return {key: automatic[key] if value == "auto" else value for key, value in settings.items()}


def clsa(survey: Survey, settings: Settings) -> Step:
    """The top-hat on the axis of constant peak width.

    A flat window leaves a shelf under a peak that stands on a slope, and so cuts into it.
    `detrend` first takes the slope away, as a line through the lowest point of each window.
    """
    axis = survey.constant_width_axis
    window = FlatWindow(axis, settings["width_fwhm"])
    starts = np.unique(np.searchsorted(axis, np.arange(0, axis[-1], 2 * settings["width_fwhm"])))

    def step(block: Array) -> Array:
        if settings["detrend"]:
            block = block - _lower_trend(block, starts)
        return block - window.open(block)

    return step


def _lower_trend(block: Array, starts: Array) -> Array:
    size = block.shape[1]
    pieces = zip(starts, [*starts[1:], size], strict=True)
    lowest = np.column_stack([start + block[:, start:stop].argmin(1) for start, stop in pieces])
    trend = np.empty_like(block)
    for row, at in enumerate(lowest):
        lengths = np.diff(at, prepend=0, append=size - 1)
        slopes = np.diff(block[row, at]) / lengths[1:-1] if len(at) > 1 else np.zeros(1)
        slopes = np.concatenate([slopes[:1], slopes, slopes[-1:]])[: len(lengths)]
        trend[row, 0] = 0  # the top-hat does not see a constant
        trend[row, 1:] = np.cumsum(np.repeat(slopes, lengths))
    return trend


def top_hat(survey: Survey, settings: Settings) -> Step:
    """The top-hat with a window of a fixed number of points."""
    half = resolve(survey, settings)["width_points"] // 2
    window = FlatWindow(np.arange(len(survey.mz)), 2 * half)
    return lambda block: block - window.open(block)


def snip(survey: Survey, settings: Settings) -> Step:
    """Peak clipping (Ryan et al. 1988) with a decreasing window (Morháč 2009)."""
    iterations = min(resolve(survey, settings)["iterations"], (len(survey.mz) - 1) // 2)

    def step(block: Array) -> Array:
        baseline = block.copy()
        for row in baseline:
            for reach in range(iterations, 0, -1):
                chord = row[: -2 * reach] + row[2 * reach :]
                chord *= 0.5
                np.minimum(row[reach:-reach], chord, out=row[reach:-reach])
        return block - baseline

    return step


def asls(survey: Survey, settings: Settings) -> Step:
    """Asymmetric least squares (Eilers & Boelens 2005)."""
    from pybaselines import Baseline

    fitter = Baseline(check_finite=False)
    options = {"lam": resolve(survey, settings)["smoothness"], "p": settings["asymmetry"]}

    def corrected(row: Array) -> Array:
        return row - fitter.asls(row.astype(float), **options)[0] if row.any() else row

    return lambda block: np.array([corrected(row) for row in block], np.float32)


METHODS: dict[str, Method] = {"clsa": clsa, "top_hat": top_hat, "snip": snip, "asls": asls}
