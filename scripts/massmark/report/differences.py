"""The report's account of the tests."""

import numpy as np

from massmark.arrays import spread_evenly
from massmark.report import charts
from massmark.report.charts import BLUE, GREY, ORANGE, data, number
from massmark.report.outcome import Outcome, Records
from massmark.report.parts import Figure, Section, table_of

MOST_CONTRASTS = 8

_MOST_ROWS = 20_000


def differences_section(outcome: Outcome) -> Section | None:
    if not outcome.differential:
        return None
    tests = [(name, records) for name, records in outcome.tested().items() if records]
    figures = [
        draw(outcome, place, *test)
        for place, test in enumerate(tests[:MOST_CONTRASTS], 1)
        for draw in (_volcano, _histogram)
    ]
    headings = {
        "feature": "Feature",
        "contrast": "Contrast",
        "log2_fc": outcome.effect_name,
        "low": "95% from",
        "high": "to",
        "df": "df",
        "p": "p",
        "q": "q",
        "status": "Status",
    }
    ranked = sorted(
        outcome.differential, key=lambda record: 2 if record["p"] is None else record["p"]
    )
    ranked = [record | {"feature": outcome.label(record["feature"])} for record in ranked]
    caption = "q is the p-value adjusted for the false discovery rate, within each contrast."
    if len(ranked) > _MOST_ROWS:
        caption += f" These are the first {_MOST_ROWS:,} rows; differential.tsv has all."
    text = f"Each feature was fitted with the model {outcome.inference['formula']}."
    return Section(
        "Differences",
        [text],
        figures,
        [table_of("All tests", caption, headings, ranked[:_MOST_ROWS])],
    )


def _volcano(outcome: Outcome, place: int, contrast: str, records: Records) -> Figure:
    best = charts.MOST_POINTS // 2
    rest = records[best:]
    shown = (records[:best] + [rest[index] for index in spread_evenly(len(rest), best)])[::-1]
    effect = np.array([record["log2_fc"] for record in shown])
    q = np.array([record["q"] for record in shown])
    kinds = ["lower", "not significant", "higher"]
    source = data(
        feature=[outcome.label(record["feature"]) for record in shown],
        effect=effect,
        evidence=-np.log10([max(record["p"], 1e-300) for record in shown]),
        q=q,
        kind=np.array(kinds)[1 + (q < outcome.fdr) * np.sign(effect).astype(int)],
    )
    spec = charts.points(
        source,
        x=number("effect", outcome.effect_name),
        y=number("evidence", "−log10 p", zero=True),
        color=charts.colour("kind", None, kinds, [BLUE, GREY, ORANGE]),
        tooltip=charts.tips("feature", "effect", "q"),
    )
    caption = f"Coloured features have q below {outcome.fdr:g}."
    return Figure(f"volcano_{place}", f"Volcano plot: {contrast}", caption, spec)


def _histogram(outcome: Outcome, place: int, contrast: str, records: Records) -> Figure:
    bars = charts.histogram([each["p"] for each in records], np.linspace(0, 1, 21), "p", "features")
    caption = (
        "Real differences pile up at the left. The rest should lie flat, at or under the line."
    )
    spec = charts.layers(bars, charts.guide("y", len(records) / 20))
    return Figure(f"p_values_{place}", f"p-values: {contrast}", caption, spec)
