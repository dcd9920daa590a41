"""The report's comparison of the scenarios. No figure grows with their number."""

from dataclasses import asdict
from itertools import product
from typing import Any

from massmark.arrays import spread_evenly
from massmark.errors import count
from massmark.report import charts
from massmark.report.charts import BLUE, GREY, ORANGE, category, colour, data, number, tips
from massmark.report.parts import MOST_ROWS, Figure, Section, short_labels, table_of
from massmark.sensitivity.compare import Records, Result, overlap

_CURVES, _MOST_LISTED, _MOST_CHOICES = 4, 24, 30
_CALLS = ["significant", "not significant"]


def comparison_page(results: list[Result], tables: dict[str, Records]) -> dict[str, Any]:
    """Return the lines and the section that the first scenario's page gains."""
    if len(results) < 2:
        return {"findings": [], "sections": []}
    rows, choices = tables["sensitivity"], tables["choices"]
    genes = {row["feature"]: row.get("gene", "") for row in rows}
    labels = short_labels(list(genes), list(genes.values()))
    rows = [row | {"feature": labels.get(row["feature"], row["feature"])} for row in rows]
    distinct = list({each.source: each for each in reversed(results)}.values())[::-1]
    own = [row for row in rows if row["key"] in results[0].found]
    sturdy = [row for row in own if row["n_significant"] == row["n_same_sign"] == len(results)]
    everywhere = "both" if len(results) == 2 else f"all {len(results):,}"
    line = (
        f"Of this scenario's {count(len(own), 'finding')}, {len(sturdy):,} hold in {everywhere} scenarios. "
        f"Found only in another scenario: {len(rows) - len(own):,}."
    )
    if choices and choices[0]["findings_changed"]:
        line += f" The choice that changes the findings most is {choices[0]['choice']}."
    text = [
        line,
        f"Scenarios with the very same tests are drawn once, which leaves {len(distinct):,}.",
    ]
    text = text[: 1 + (len(distinct) < len(results))]
    figures = [
        _importance(choices, *each) for each in _MEASURES if any(row[each[0]] for row in choices)
    ]
    figures += [_overlap(distinct)] * (len(distinct) > 1 and bool(rows))
    figures += [_performance(results)] if any(each.scores for each in results) else []
    if len(distinct) > 1:
        # Both the sturdiest findings and the frailest of main's are worth a curve.
        shown = {row["key"]: row for row in rows[: _CURVES // 2] + own[-_CURVES // 2 :]}
        figures += [_curve(place, row, distinct) for place, row in enumerate(shown.values(), 1)]
    found = {
        "feature": "Feature",
        "contrast": "Contrast",
        "n_scenarios": "Measured in",
        "n_significant": "Significant in",
        "n_same_sign": "Same sign in",
        "log2_fc_min": "Effect from",
        "log2_fc_max": "to",
        "q_main": "q in main",
    }
    compared = {
        "scenario": "Scenario",
        "findings": "Findings",
        "overlap_with_main": "Overlap with main",
    }
    compared |= {
        "classifier": "Classifier",
        "estimate": "AUC or Q²",
        "low": "95% from",
        "high": "to",
    }
    listed = [
        table_of("Findings of any scenario", "sensitivity.tsv has all.", found, rows[:MOST_ROWS]),
        table_of(
            "Scenarios",
            "The best score of many is optimistic.",
            compared,
            tables["scenarios"][:MOST_ROWS],
        ),
    ]
    for figure in figures:
        figure.spec = charts.sized(figure.spec, 960 if figure.wide else 480)
    section = Section("Sensitivity", text, figures, [each for each in listed if each.rows])
    return {"findings": [line], "sections": [asdict(section)]}


_MEASURES = (
    ("findings_changed", "the findings", "share of findings that change"),
    ("score_change", "the classifier", "change in AUC or Q²"),
)


def _importance(choices: Records, key: str, what: str, title: str) -> Figure:
    rows = sorted(choices, key=lambda row: -(row[key] or 0))[:_MOST_LISTED]
    spec = charts.view(
        {"type": "bar", "color": BLUE},
        data(choice=[row["choice"] for row in rows], change=[row[key] for row in rows]),
        x=number("change", title, zero=True),
        y=category("choice", None),
    )
    caption = "The mean over pairs of scenarios that differ in this alone."
    return Figure(
        f"choices_{key}", f"What matters for {what}", caption, spec | {"height": 22 * len(rows)}
    )


def _overlap(distinct: list[Result]) -> Figure:
    shown = [distinct[place] for place in spread_evenly(len(distinct), _MOST_LISTED)]
    pairs, varying = list(product(shown, repeat=2)), _varying(shown)
    # A sweep's long names differ only where an axis would cut them off.
    names = {each.name: ", ".join(each.choices[key] for key in varying) for each in shown}
    names = {name: brief if len(name) > 30 else name for name, brief in names.items()}
    spec = charts.view(
        "rect",
        data(
            one=[names[a.name] for a, _ in pairs],
            other=[names[b.name] for _, b in pairs],
            overlap=[overlap(a.found, b.found) for a, b in pairs],
        ),
        x=category("one", None) | {"axis": None},
        y=category("other", None),
        color=number("overlap", "overlap", domain=[0, 1], scheme="blues"),
        tooltip=tips("one", "other", "overlap"),
    )
    caption = "Shared findings over those of either. Columns run in the order of the rows."
    caption += f" {len(shown)} of {len(distinct)} are shown." * (len(shown) < len(distinct))
    return Figure(
        "overlap",
        "Overlap of the lists of findings",
        caption,
        spec | {"height": max(120, 14 * len(shown))},
    )


def _varying(results: list[Result]) -> list[str]:
    return [key for key in results[0].choices if len({each.choices[key] for each in results}) > 1]


def _performance(results: list[Result]) -> Figure:
    scored = [(each, score) for each in results for score in each.scores]
    caption = "The splits are identical, unless a scenario changes the subjects, classes or seed."
    if len(scored) <= _MOST_LISTED:
        source = data(
            model=[f"{score['classifier']}: {each.name}" for each, score in scored],
            **{key: [score[key] for _, score in scored] for key in ("estimate", "low", "high")},
        )
        y, size, title = category("model", None), len(scored), "AUC or Q², with its 95% interval"
        spec = source | charts.layers(
            charts.view(
                {"type": "rule", "color": BLUE},
                {},
                y=y,
                x=number("low", title),
                x2={"field": "high"},
            ),
            charts.points({}, y=y, x=number("estimate", title)),
        )
    else:
        samples: dict[str, list[float]] = {}
        varying = _varying(results)
        for each, score in scored:
            for key, value in [
                *((k, each.choices[k]) for k in varying),
                ("classifier", score["classifier"]),
            ]:
                samples.setdefault(f"{key}: {value}", []).append(score["estimate"])
        samples = dict(sorted(samples.items())[:_MOST_CHOICES])
        spec, size = (
            charts.boxes(samples, "AUC or Q² of all models with this choice", zero=False),
            len(samples),
        )
    return Figure(
        "performance", "Classifiers across scenarios", caption, spec | {"height": 26 * size}, True
    )


def _curve(place: int, row: dict[str, Any], distinct: list[Result]) -> Figure:
    key = row["key"]
    ranked = sorted(
        (each for each in distinct if key in each.tests), key=lambda e: e.tests[key]["log2_fc"]
    )
    ranked = [ranked[index] for index in spread_evenly(len(ranked), 200)]
    source = data(
        rank=list(range(len(ranked))),
        scenario=[each.name for each in ranked],
        call=[_CALLS[key not in each.found] for each in ranked],
        **{name: [each.tests[key][name] for each in ranked] for name in ("log2_fc", "low", "high")},
    )
    x = number("rank", None, domain=[-0.5, len(ranked) - 0.5], nice=False) | {"axis": None}
    shade = colour("call", None, _CALLS, [ORANGE, GREY])
    curve = charts.layers(
        charts.view(
            "rule", source, x=x, y=number("low", "effect"), y2={"field": "high"}, color=shade
        ),
        charts.points(
            source, x=x, y=number("log2_fc", "effect"), color=shade, tooltip=tips("scenario")
        ),
        charts.guide("y", 0),
    )
    marks = [
        (rank, f"{k}: {each.choices[k]}")
        for k in _varying(distinct)
        for rank, each in enumerate(ranked)
    ]
    names = sorted({name for _, name in marks})[:_MOST_CHOICES]
    marks = [mark for mark in marks if mark[1] in names]
    panel = charts.view(
        {"type": "tick", "orient": "vertical", "thickness": 3, "size": 9, "color": "#333333"},
        data(rank=[rank for rank, _ in marks], choice=[name for _, name in marks]),
        x=x,
        y=category("choice", None, names) | {"axis": {"labelLimit": 170}},
    )
    spec = {
        "vconcat": [curve | {"height": 130}, panel | {"height": 13 * len(names)}],
        "usermeta": {"margin": 190},
    }
    title = f"Specification curve: {row['feature']}, {row['contrast']}"
    return Figure(
        f"specification_{place}",
        title,
        "Each effect with its 95% interval, and the choices behind it.",
        spec,
    )
