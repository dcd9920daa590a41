"""The report's account of a correction: the matrix before and after."""

from typing import Any

import numpy as np

from massmark.arrays import spread_evenly
from massmark.errors import count
from massmark.report import charts
from massmark.report.charts import BLUE, GREY, category, colour, data, number
from massmark.report.outcome import Outcome
from massmark.report.parts import Figure, Section
from massmark.report.quality import pca_figures

_STAGES = ["before", "after"]
_MOST_SAMPLES = 300


def unwanted_section(outcome: Outcome) -> Section | None:
    notes, method = outcome.unwanted, outcome.settings["unwanted"]["method"]
    if notes is None or outcome.corrected is None:
        return None
    if method == "combat":
        text = "ComBat corrected the matrix below. The tests use the uncorrected values, "
        text += "with the batch as a covariate."
    else:
        text = f"{method} found {count(notes['factors'], 'factor')}, which the tests use as covariates."
    text += (
        " The corrected matrix protects the groups, so it is for plots and export, never for tests."
    )
    rows = np.array(notes["rows"])[spread_evenly(len(notes["rows"]), charts.MOST_POINTS)]
    before = pca_figures(
        outcome, outcome.matrix.values[rows], rows, "unwanted_pca_before", "Before correction"
    )
    after = pca_figures(
        outcome, outcome.corrected[rows], rows, "unwanted_pca_after", "After correction"
    )
    figures = [figure for pair in zip(before, after, strict=False) for figure in pair]
    figures += [_relative(outcome, notes, stage) for stage in _STAGES]
    figures.append(_sources(notes))
    spreads = {stage: np.array(notes[stage]["replicate_sd"], float) for stage in _STAGES}
    if not np.isnan(spreads["before"]).all():
        spec = charts.boxes(spreads, "SD between replicates")
        figures.append(
            Figure("unwanted_replicates", "Agreement of replicates", "Over all features.", spec)
        )
    return Section("Unwanted variation", [text], figures)


def _relative(outcome: Outcome, notes: dict[str, Any], stage: str) -> Figure:
    design = outcome.design.take(np.array(notes["rows"]))
    order = np.lexsort(
        (np.array(design.role("run_order") or range(len(design.samples))), np.array(design.batch))
    )
    order = order[spread_evenly(len(order), _MOST_SAMPLES)]
    low, middle, high = np.array(notes[stage]["relative"], float)[:, order]
    reach = max(
        float(np.nanmax(np.abs(np.array(notes[each]["relative"], float)))) for each in _STAGES
    )
    design, role = design.take(order), "batch" if design.roles["batch"] else "group"
    labels = design.batch if role == "batch" else design.group
    kinds = list(dict.fromkeys(outcome.design.batch)) if role == "batch" else outcome.groups
    source = data(
        place=np.arange(1, len(order) + 1), low=low, middle=middle, high=high, label=labels
    )
    shared = {
        "x": number("place", "sample", nice=False),
        "color": colour("label", design.roles[role], kinds),
    }
    y = number("low", "distance from the features' medians", domain=[-reach, reach])
    spec = source | charts.layers(
        charts.view({"type": "rule", "opacity": 0.6}, {}, **shared, y=y, y2={"field": "high"}),
        charts.view(
            {"type": "circle", "size": 12, "opacity": 1}, {}, **shared, y=y | {"field": "middle"}
        ),
    )
    caption = "Each sample's median and middle half. Samples should look alike."
    return Figure(f"unwanted_rle_{stage}", f"Relative log expression, {stage}", caption, spec)


def _sources(notes: dict[str, Any]) -> Figure:
    rows = [(stage, *item) for stage in _STAGES for item in notes[stage]["sources"].items()]
    stage, source, share = zip(*rows, strict=True)
    spec = charts.view(
        "bar",
        data(stage=stage, source=source, share=share),
        y=category("source", None),
        yOffset=category("stage", None, _STAGES),
        x=number("share", "mean share of a feature's variance", zero=True),
        color=colour("stage", None, _STAGES, [GREY, BLUE]),
    )
    return Figure(
        "unwanted_sources", "Variance by source", "Each source counts after those above it.", spec
    )
