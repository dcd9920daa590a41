"""Building blocks of Vega-Lite charts. Users' text goes into data and titles, never into code."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from massmark.io.results import plain
from massmark.report.parts import Spec, short

PALETTE = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
    "#56b4e9", "#6a3d9a", "#8c564b", "#b5b21e", "#222222",
]  # fmt: skip
"""Okabe and Ito's colours first, which colour-blind readers can tell apart."""

BLUE, ORANGE, GREY = *PALETTE[:2], "#9aa0a6"
MOST_POINTS = 4000

CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {"gridColor": "#eeeeee", "titleFontWeight": "normal", "titleFontSize": 12},
    "axisXQuantitative": {"tickCount": 6},
    "legend": {"orient": "top", "columns": 4, "titleFontWeight": "normal", "labelLimit": 110},
    "title": {"anchor": "start", "fontSize": 12, "fontWeight": "normal"},
}


def data(**columns: Any) -> Spec:
    """Return a view's data from columns. They are stored as lists, which is much smaller than rows."""
    lists = {name: [short(each) for each in plain(values)] for name, values in columns.items()}
    return {"data": {"values": [lists]}, "transform": [{"flatten": list(lists)}]}


def from_records(records: Sequence[Mapping[str, Any]], *keys: str) -> Spec:
    return data(**{key: [record[key] for record in records] for key in keys})


def number(field: str, title: str | None, **scale: Any) -> Spec:
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": {"zero": False} | scale,
    }


def category(field: str, title: str | None, order: Sequence[str] | None = None) -> Spec:
    """Return a categorical channel, in the given order or in that of the data."""
    domain = {"scale": {"domain": list(order)}} if order else {"sort": None}
    return {"field": field, "type": "nominal", "title": title} | domain


def colour(
    field: str, title: str | None, order: Sequence[str], colours: Sequence[str] = ()
) -> Spec:
    scale = {"domain": list(order), "range": list(colours or PALETTE)}
    legend = {"legend": None} if len(order) > 2 * len(PALETTE) else {}
    return {"field": field, "type": "nominal", "title": title, "scale": scale} | legend


def tips(*fields: str) -> list[Spec]:
    return [{"field": field} for field in fields]


def view(mark: str | Spec, source: Spec, **encoding: Any) -> Spec:
    return source | {"mark": mark, "encoding": encoding}


def points(source: Spec, **encoding: Any) -> Spec:
    return view({"type": "circle", "size": 32, "opacity": 0.75}, source, **encoding)


def line(source: Spec, stroke: str = BLUE, **encoding: Any) -> Spec:
    return view(
        {"type": "line", "strokeWidth": 1, "color": stroke, "clip": True}, source, **encoding
    )


def guide(axis: str, at: float) -> Spec:
    """Return a dashed line across the chart."""
    mark = {"type": "rule", "strokeDash": [4, 3], "color": "#555555"}
    return view(mark, {"data": {"values": [{}]}}, **{axis: {"datum": at, "type": "quantitative"}})


def boxes(samples: dict[str, Any], title: str, zero: bool = True) -> Spec:
    """Return a box plot for each named sample, with whiskers to the 5th and 95th percentiles."""
    cuts = np.array(
        [np.nanquantile(each, [0.05, 0.25, 0.5, 0.75, 0.95]) for each in samples.values()]
    )
    source = data(name=list(samples), **dict(zip("abcde", cuts.T, strict=True)))
    y = category("name", None, list(samples))

    def part(mark: Spec, start: str, **end: Spec) -> Spec:
        return view(mark, {}, y=y, x=number(start, title, zero=zero), **end)

    return source | layers(
        part({"type": "rule", "color": BLUE}, "a", x2={"field": "e"}),
        part({"type": "bar", "size": 18, "color": BLUE}, "b", x2={"field": "d"}),
        part({"type": "tick", "size": 24, "thickness": 2, "color": "black"}, "c"),
    )


def histogram(values: Any, edges: Any, title: str, counted: str) -> Spec:
    source = data(start=edges[:-1], end=edges[1:], count=np.histogram(values, edges)[0])
    return view(
        {"type": "rect", "color": BLUE, "stroke": "white"},
        source,
        x=number("start", title),
        x2={"field": "end"},
        y=number("count", counted, zero=True),
        y2={"datum": 0},
    )


def layers(*views: Spec) -> Spec:
    return {"layer": list(views)}


def sized(spec: Spec, width: int) -> Spec:
    """Return a complete specification. The page's script changes the width in the same places."""
    if "vconcat" in spec:
        margin = spec.get("usermeta", {}).get("margin", 80)
        spec = spec | {"vconcat": [each | {"width": width - margin} for each in spec["vconcat"]]}
    else:
        fit = {"width": width, "autosize": {"type": "fit-x", "contains": "padding"}}
        spec = {"height": 250} | spec | fit
    return spec | {"config": CONFIG}
