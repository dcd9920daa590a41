"""The report's account of the best candidates."""

import numpy as np

from massmark.arrays import Array, group_means, spread_evenly, standardise
from massmark.report import charts
from massmark.report.charts import category, colour, data, number, tips
from massmark.report.outcome import Outcome
from massmark.report.parts import MOST_ROWS, Figure, Section, table_of

_PLOTTED, _MAPPED, _MOST_SPECIMENS = 6, 30, 200
_TEXT = (
    "A candidate is strong if it is significant, in amount or in whether it is detected, and nothing "
    "speaks against it. Otherwise its concerns are listed. Each feature appears once, in the "
    "contrast where its evidence is best."
)


def candidates_section(outcome: Outcome) -> Section | None:
    if not outcome.candidates:
        return None
    described = outcome.matrix.features
    column = {feature: index for index, feature in enumerate(described["feature"])}
    labels = described.get("name") or [""] * len(column)
    rows = [
        row
        | {
            "label": labels[column[row["feature"]]][:120],
            "shown": outcome.label(row["feature"]),
            "evidence": row["evidence"].replace("_", " "),
        }
        for row in outcome.candidates[:MOST_ROWS]
    ]
    headings = {
        "rank": "Rank",
        "shown": "Feature",
        "label": "Name",
        "evidence": "Evidence",
        "contrast": "Contrast",
        "log2_fc": outcome.effect_name,
        "q": "q",
        "detected_share": "Detected share",
        "missing_group_q": "q of detection",
        "selection_frequency": "Chosen by classifier",
        "partner": "Likely to be",
        "concerns": "Concerns",
    }
    if len(outcome.tested()) == 1:
        del headings["contrast"]
    caption = f"The first {MOST_ROWS:,}; candidates.tsv has all." * (
        len(outcome.candidates) > MOST_ROWS
    )
    best = [row for row in rows if row["evidence"] != "not tested"][:_MAPPED]
    values = outcome.matrix.values[:, [column[row["feature"]] for row in best]]
    figures = [
        _by_subject(outcome, place + 1, row["shown"], row["evidence"], values[:, place])
        for place, row in enumerate(best[:_PLOTTED])
    ]
    figures += [_heat_map(outcome, [row["shown"] for row in best], values)] if len(best) > 1 else []
    return Section(
        "Candidates", [_TEXT], figures, [table_of("Ranking", caption, headings, rows)], True
    )


def _specimens(outcome: Outcome, values: Array) -> tuple[Array, Array]:
    """Return a row of the sheet for each specimen, and the means of its replicates."""
    rows = np.flatnonzero(outcome.usable & outcome.design.testable)
    units = outcome.design.take(rows).units
    first = rows[np.unique(units, return_index=True)[1]]
    return first, group_means(values[rows], units, len(first))


def _by_subject(outcome: Outcome, place: int, feature: str, evidence: str, values: Array) -> Figure:
    first, means = _specimens(outcome, values[:, None])
    shown = spread_evenly(len(first), charts.MOST_POINTS)
    design, means = outcome.design.take(first[shown]), means[shown, 0]
    absent, roles = np.isnan(means), design.roles
    known = means[~absent] if not absent.all() else np.zeros(1)
    source = data(
        subject=design.subject,
        group=design.group,
        outcome=design.role("outcome") or design.group,
        value=np.where(absent, known.min() - 0.25 * (np.ptp(known) or 1), means),
        state=np.where(absent, "not detected", "detected"),
        jitter=np.random.default_rng(0).random(len(means)).round(2),
    )
    if roles["outcome"]:
        across = {"x": number("outcome", roles["outcome"])}
    else:
        scale = {"domain": design.levels, "paddingInner": 0.5, "paddingOuter": 0.25}
        x = category("group", None) | {
            "scale": scale,
            "axis": {"labelAngle": 0, "labelOverlap": True},
        }
        across = {"x": x, "xOffset": {"field": "jitter", "type": "quantitative"}}
    shapes = {"domain": ["detected", "not detected"], "range": ["circle", "triangle-down"]}
    spec = charts.view(
        {"type": "point", "filled": True, "size": 45},
        source,
        **across,
        y=number("value", outcome.value_name),
        color=colour("group", None, outcome.groups) | {"legend": None},
        shape={"field": "state", "type": "nominal", "scale": shapes, "legend": None},
        tooltip=tips("subject", "state", "value"),
    )
    caption = (
        "Each point is a subject's mean."
        + bool(absent.any()) * " Triangles at the foot: not detected."
    )
    return Figure(
        f"candidate_{place}", f"{place}. {feature} ({evidence})", caption, spec | {"height": 170}
    )


def _heat_map(outcome: Outcome, features: list[str], values: Array) -> Figure:
    first, means = _specimens(outcome, values)
    design = outcome.design.take(first)
    order = np.argsort(design.role("outcome") or design.level_codes, kind="stable")
    order = order[spread_evenly(len(order), _MOST_SPECIMENS)]
    scaled, design = standardise(means)[0][order], design.take(order)
    x = {
        "field": "place",
        "type": "ordinal",
        "axis": None,
        "scale": {"domain": list(range(len(order)))},
    }
    places, columns = np.nonzero(~np.isnan(scaled))
    cells = charts.view(
        "rect",
        data(place=places, feature=np.array(features)[columns], z=scaled[places, columns].round(2)),
        x=x,
        y=category("feature", None, features) | {"axis": {"labelLimit": 120, "minExtent": 120}},
        color=number(
            "z", "SDs from the mean", scheme="redblue", reverse=True, domain=[-2.5, 2.5], clamp=True
        ),
        tooltip=tips("feature", "z"),
    )
    name = design.roles["outcome"]
    strip = charts.view(
        "rect",
        data(
            place=list(range(len(order))),
            label=design.role("outcome") or design.group,
            subject=design.subject,
        ),
        x=x,
        color=number("label", name, scheme="viridis")
        if name
        else colour("label", None, design.levels),
        tooltip=tips("subject", "label"),
    )
    panels = [
        strip | {"height": 12},
        cells | {"height": 13 * len(features), "view": {"fill": "#bbbbbb"}},
    ]
    spec = {
        "vconcat": panels,
        "spacing": 4,
        "resolve": {"scale": {"color": "independent"}},
        "usermeta": {"margin": 140},
    }
    caption = "Each column is a subject, and grey is not detected. The features were chosen for differing."
    return Figure("heat_map", "Heat map of the best candidates", caption, spec, wide=True)
