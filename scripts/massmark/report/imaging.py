"""The report's ion images and posterior maps."""

from typing import Any

from massmark.report import charts
from massmark.report.charts import colour, data, number
from massmark.report.parts import Figure, Section, Spec
from massmark.report.shown import Records, Shown

_MOST_PIXELS, _MOST_CLASSES = 12_000, 4


def _map(rows: Records, values: list[Any], shade: Spec) -> Spec:
    x, y = ([int(row[key]) for row in rows] for key in "xy")
    axes = {key: {"field": key, "type": "ordinal", "axis": None} for key in "xy"}
    height = min(400, 440 * len(set(y)) // len(set(x)) + 1)
    return charts.view("rect", data(x=x, y=y, value=values), color=shade, **axes) | {
        "height": height
    }


def imaging_section(shown: Shown) -> Section | None:
    if not (
        summary := shown.table(
            "imaging/summary.tsv", ("coupling", "accuracy_alone", "accuracy_smoothed")
        )
    ):
        return None
    every, found = shown.table("imaging/pixels.tsv"), summary[0]
    text = [
        f"Of labelled pixels that were held out, {found['accuracy_alone']:.0%} are classified "
        f"rightly by themselves, and {found['accuracy_smoothed']:.0%} with their neighbours, at a "
        f"coupling of {found['coupling']:.2f}. Pixels are not subjects, so this says nothing of "
        f"other sections. Unusable pixels: {sum(not row['call'] for row in every):,}."
    ]
    step = 1 + int((sum(row["image"] == every[0]["image"] for row in every) / _MOST_PIXELS) ** 0.5)

    def drawn(rows: Records) -> Records:
        own = [row for row in rows if row["image"] == every[0]["image"] and row["x"]]
        return [row for row in own if not int(row["x"]) % step and not int(row["y"]) % step]

    rows, ions, classes = (
        drawn(every),
        drawn(shown.table("imaging/ions.tsv")),
        sorted({row["label"] for row in every} - {""}),
    )
    text += ["The maps show the first image."] * (len({row["image"] for row in every}) > 1)
    titles = {
        "label": "Labelled regions",
        "alone": "Each pixel by itself",
        "call": "With its neighbours",
    }
    shade = colour("value", None, [*classes, "none"], [*charts.PALETTE[: len(classes)], "#e6e9ec"])
    figures = [
        Figure(f"map_{key}", title, "", _map(rows, [row[key] or "none" for row in rows], shade))
        for key, title in titles.items()
    ]
    for place, name in enumerate(classes[1:_MOST_CLASSES], 1):
        shade = number("value", "probability", domain=[0, 1], scheme="oranges")
        figures.append(
            Figure(
                f"posterior_{place}",
                f"Posterior probability of {name}",
                "",
                _map(rows, [float(row[f"p_{name}"] or "nan") for row in rows], shade),
            )
        )
    for place, name in enumerate(list(ions[0])[4:], 1):
        spec = _map(
            ions,
            [float(row[name] or "nan") for row in ions],
            number("value", "log2 value", scheme="viridis"),
        )
        figures.append(Figure(f"ion_{place}", f"Ion image: {name}", "", spec))
    return Section("Imaging", text, figures)
