"""The report's account of how MALDI spectra became features."""

from typing import Any

import numpy as np

from massmark.report import charts
from massmark.report.charts import BLUE, GREY, ORANGE, data, number
from massmark.report.outcome import Outcome
from massmark.report.parts import Figure, Section, Spec

_STEP_TITLES = {
    "read": "As read",
    "transform": "Transformed",
    "smooth": "Smoothed",
    "baseline": "Baseline removed",
    "normalise": "Normalised",
}


def spectra_section(outcome: Outcome) -> Section | None:
    pictures = outcome.pictures
    if pictures is None:
        return None
    if pictures["mode"] == "centroid":
        text = "The spectra are lists of centroids, so they went straight to alignment."
        sticks = charts.view(
            {"type": "rule", "color": BLUE},
            data(**pictures["centroids"]),
            x=number("mz", "m/z"),
            y=number("intensity", "intensity", zero=True),
        )
        figures = [
            Figure("centroids", "One spectrum", f"Sample {pictures['sample']}.", sticks, True)
        ]
    else:
        text = f"Sample {pictures['sample']} has a typical number of peaks, and shows each step."
        dots = "Orange dots are the detected peaks."
        figures = [
            Figure("steps", "One spectrum through each step", dots, _steps(outcome, "whole")),
            Figure("steps_close_up", "A stretch of it, close up", dots, _steps(outcome, "close")),
            _means(outcome, pictures["means"]),
        ]
    return Section("Spectra", [text], figures + _alignment(outcome))


def _steps(outcome: Outcome, extent: str) -> Spec:
    pictures: Any = outcome.pictures
    panels: list[Spec] = []
    span = [pictures[extent]["read"]["mz"][end] for end in (0, -1)]
    for step, curve in pictures[extent].items():
        is_last = len(panels) == len(pictures[extent]) - 1
        x = number("mz", "m/z" if is_last else None, domain=span, nice=False)
        y = number("intensity", None) | {"axis": {"format": "~s", "tickCount": 3, "minExtent": 32}}
        views = [charts.line(data(**curve), x=x, y=y)]
        if is_last:
            peaks = {name: np.array(values) for name, values in pictures["peaks"].items()}
            shown = peaks["close"] | (extent == "whole")
            source = data(mz=peaks["mz"][shown], intensity=peaks["intensity"][shown])
            mark = {"type": "circle", "size": 16, "color": ORANGE, "opacity": 1, "clip": True}
            views.append(charts.view(mark, source, x=x, y=y, tooltip=charts.tips("mz")))
        method = "" if step == "read" else f" ({outcome.settings['maldi'][step]['method']})"
        panels.append(charts.layers(*views) | {"title": _STEP_TITLES[step] + method, "height": 85})
    return {"vconcat": panels, "spacing": 8}


def _means(outcome: Outcome, means: dict[str, Any]) -> Figure:
    panels = []
    for index, (level, curve) in enumerate(means.items()):
        x = number("mz", "m/z" if index == len(means) - 1 else None, nice=False)
        y = number("intensity", None) | {"axis": {"format": "~s", "tickCount": 3}}
        stroke = charts.PALETTE[outcome.groups.index(level) % len(charts.PALETTE)]
        panels.append(charts.line(data(**curve), stroke, x=x, y=y) | {"title": level, "height": 80})
    spec = {"vconcat": panels, "spacing": 8, "resolve": {"scale": {"x": "shared", "y": "shared"}}}
    caption = "After preprocessing and before alignment, from up to 100 spectra of each group."
    return Figure("mean_spectra", "Mean spectrum of each group", caption, spec, wide=True)


def _alignment(outcome: Outcome) -> list[Figure]:
    notes = outcome.matrix.notes["align"]
    if "deviations" not in notes:
        return []
    mz, before, after = notes["deviations"]
    stages = ["as recorded", "after warping"]
    warped = outcome.settings["maldi"]["align"]["method"] == "warp"
    times = 1 + warped
    source = data(
        mz=mz * times, ppm=before + after * warped, stage=np.repeat(stages[:times], len(mz))
    )
    spec = charts.view(
        {"type": "circle", "size": 12, "opacity": 0.6},
        source,
        x=number("mz", "m/z"),
        y=number("ppm", "distance from the feature's m/z (ppm)"),
        color=charts.colour("stage", None, stages[:times], [GREY, BLUE]),
    )
    scatter = notes["scatter_ppm"]
    caption = (
        f"Strong peaks lie around their feature with an SD of {scatter[0]:.0f} ppm as recorded"
    )
    caption += f", and {scatter[1]:.0f} ppm after warping." if warped else "."
    return [Figure("alignment", "Alignment", caption, spec, wide=True)]


def chosen_values(outcome: Outcome) -> list[tuple[str, str]]:
    """Return (setting, what it came to) for the front end's settings that can be `auto`."""
    pictures = outcome.pictures
    if pictures is None:
        return []
    align = outcome.matrix.notes["align"]
    chosen = [("maldi.read.mode", pictures["mode"])]
    if grid := pictures.get("grid"):
        (low, high), (narrow, wide) = grid["mz"], grid["fwhm"]
        cut = pictures["recorded_from_mz"] < 0.9 * low
        chosen += [
            (
                "maldi.read.min_mz",
                f"{low:.1f}" + cut * f" (recorded from {pictures['recorded_from_mz']:.0f})",
            ),
            ("maldi.read.max_mz", f"{high:.1f}"),
            ("maldi.read.grid_points", f"{grid['points']:,}"),
            (
                "maldi.read.resolution",
                f"about {pictures['resolution']:.0f}: peaks are {narrow:.3g} Da wide at the low end "
                f"and {wide:.3g} Da at the high end",
            ),
        ]
        if windows := pictures.get("smooth_points"):
            chosen.append(
                ("maldi.smooth.width_points", " to ".join(map(str, dict.fromkeys(windows))))
            )
        automatic = ("width_points", "iterations", "smoothness")
        chosen += [
            (f"maldi.baseline.{k}", f"{v:g}")
            for k, v in pictures["baseline"].items()
            if k in automatic
        ]
    least, _, most = align["tolerance_ppm"]
    return [
        *chosen,
        (
            "maldi.align.tolerance_ppm",
            " to ".join(dict.fromkeys(f"{each:,.0f}" for each in (least, most)))
            + f" (spectra drift apart by up to {align['drift_ppm']:,.0f} ppm)",
        ),
        (
            "maldi.align.min_frequency",
            f"{align['least_spectra']} spectra, which keeps "
            f"{align['peaks_in_features'] / align['peaks']:.0%} of the detected peaks",
        ),
    ]
