"""The report's account of the samples: quality by batch, run order and spot, and their PCA."""

import re
from typing import Any

import numpy as np

from massmark.arrays import Array, group_medians, nan_mean, spread_evenly
from massmark.io.design import codes
from massmark.numeric.components import principal_components
from massmark.report import charts
from massmark.report.charts import category, colour, data, number, tips
from massmark.report.outcome import Outcome
from massmark.report.parts import Figure, Section, Spec, table_of

_HEADINGS = {
    "sample": "Sample",
    "status": "Status",
    "reason": "Reason",
    "features": "Features",
    "snr": "Signal to noise",
    "shift_ppm": "Shift (ppm)",
    "spot": "Spot",
}
_MOST_ROWS = 20_000


def quality_section(outcome: Outcome) -> Section:
    rows = np.flatnonzero(outcome.usable)
    rows = rows[spread_evenly(len(rows), charts.MOST_POINTS)]
    design, records = outcome.design.take(rows), [outcome.samples[row] for row in rows]
    totals = np.array([each["total"] or np.nan for each in records])
    has_totals = bool((totals > 0).all())
    columns = {
        "sample": design.samples,
        "group": design.group,
        "batch": design.batch,
        "order": design.role("run_order") or (rows + 1).tolist(),
        "features": [each["features"] for each in records],
        "level": np.log2(totals) if has_totals else [each["median_log2"] for each in records],
    }
    measures = {
        "features": "features detected",
        "level": "log2 total ion current" if has_totals else "median log2 value",
    }
    figures = [figure for item in measures.items() for figure in _trends(outcome, columns, *item)]
    figures += _plate([each["spot"] for each in records], columns, measures)
    figures += pca_figures(
        outcome, outcome.matrix.values[rows], rows, "pca", "Principal components"
    )
    order = {"excluded": 0, "flagged": 1, "ok": 2}
    listed = sorted(outcome.samples, key=lambda each: order[each["status"]])[:_MOST_ROWS]
    table = table_of("Samples", "Excluded and flagged samples come first.", _HEADINGS, listed)
    text = "A trend along the run, or a step between batches, is technical unless the design explains it."
    return Section("Sample quality", [text], figures, [table])


def _trends(outcome: Outcome, columns: dict[str, Any], measure: str, title: str) -> list[Figure]:
    roles, value = outcome.design.roles, columns[measure]
    shared = {
        "y": number("value", title),
        "color": colour("group", roles["group"], outcome.groups),
        "tooltip": tips("sample", "group", "value"),
    }
    named = {"sample": columns["sample"], "group": columns["group"], "value": value}
    along = roles["run_order"] or "row of the sheet"
    spec = charts.points(
        data(**named, order=columns["order"]), x=number("order", along, nice=False), **shared
    )
    heading = title[0].upper() + title[1:] if measure == "features" else "Signal"
    caption = "" if roles["run_order"] else "Set design.run_order to see the order of measurement."
    figures = [Figure(f"qc_{measure}_by_order", f"{heading} by run order", caption, spec)]
    if roles["batch"]:
        jitter = np.random.default_rng(0).random(len(value)).round(2)
        source = data(**named, batch=columns["batch"], jitter=jitter)
        x = category("batch", roles["batch"]) | {
            "scale": {"paddingInner": 0.4},
            "axis": {"labelOverlap": True, "labelAngle": 0},
        }
        spec = charts.points(
            source, x=x, xOffset={"field": "jitter", "type": "quantitative"}, **shared
        )
        figures.append(Figure(f"qc_{measure}_by_batch", f"{heading} by batch", "", spec))
    return figures


def _plate(spots: list[str], columns: dict[str, Any], measures: dict[str, str]) -> list[Figure]:
    """Map the spots that are named by a row letter and a column number, such as B12."""
    found = [
        re.search(r"(?<![A-Z])([A-Z]{1,2})[-_: ]?0*(\d{1,3})$", spot.upper()) for spot in spots
    ]
    rows = [row for row, match in enumerate(found) if match]
    places = [(match[1], int(match[2])) for match in found if match]
    distinct = list(dict.fromkeys(places))
    if len(distinct) < 2:
        return []
    letters = sorted({letter for letter, _ in distinct}, key=lambda letter: (len(letter), letter))
    figures = []
    for measure, title in measures.items():
        medians = group_medians(
            np.array(columns[measure], float)[rows], codes(places), len(distinct)
        )
        spec = charts.view(
            {"type": "rect", "stroke": "white"},
            data(
                row=[each[0] for each in distinct],
                column=[each[1] for each in distinct],
                value=medians,
            ),
            x={
                "field": "column",
                "type": "ordinal",
                "axis": {"labelAngle": 0, "labelOverlap": True},
            },
            y=category("row", "row", letters),
            color=number("value", title, scheme="viridis"),
            tooltip=tips("row", "column", "value"),
        )
        heading = "Features detected" if measure == "features" else "Signal"
        caption = "The median of all spectra on each spot."
        figures.append(Figure(f"qc_{measure}_by_spot", f"{heading} by plate spot", caption, spec))
    return figures


def pca_figures(
    outcome: Outcome, values: Array, rows: Array, name: str, title: str
) -> list[Figure]:
    """Return the first two components of the samples in `rows`, by group and by batch."""
    seen = nan_mean(~np.isnan(values) * 1.0, 0)
    scores, shares = principal_components(values[:, seen >= min(0.5, np.median(seen))], 2)
    if scores.shape[1] < 2:
        return []
    design = outcome.design.take(rows)
    roles = design.roles
    axes = {axis: number(axis, f"PC{i + 1} ({shares[i]:.0%})") for i, axis in enumerate("xy")}
    caption = "From the commoner features. A missing value counts as its feature's mean."

    def figure(role: str, labels: Any, scale: Spec) -> Figure:
        source = data(x=scores[:, 0], y=scores[:, 1], label=labels, sample=design.samples)
        spec = charts.points(source, **axes, color=scale, tooltip=tips("sample", "label"))
        return Figure(f"{name}_by_{role}", f"{title}, by {role}", caption, spec)

    if roles["outcome"]:
        figures = [
            figure(
                "outcome",
                design.role("outcome"),
                number("label", roles["outcome"], scheme="viridis"),
            )
        ]
    else:
        figures = [figure("group", design.group, colour("label", roles["group"], outcome.groups))]
    if roles["batch"]:
        batches = list(dict.fromkeys(design.batch))
        figures.append(figure("batch", design.batch, colour("label", roles["batch"], batches)))
    return figures
