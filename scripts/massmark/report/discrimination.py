"""The report's account of the classifiers."""

import numpy as np

from massmark.errors import listing
from massmark.report import charts
from massmark.report.charts import BLUE, GREY, category, colour, data, number, tips
from massmark.report.outcome import Outcome, Records
from massmark.report.parts import Figure, Section, Table, table_of

_MOST_DRAWN, _MOST_SELECTED = 6, 20
_PROTOCOLS = {
    "splits": "In each of {splits} splits, a third of the subjects were held out",
    "leave_one_out": "Each subject was held out in turn",
    "leave_batch_out": "The subjects of each batch were held out in turn",
}
_PERFORMANCE = {
    "classifier": "Classifier",
    "metric": "Metric",
    "estimate": "Estimate",
    "low": "95% from",
    "high": "to",
    "split_mean": "Mean of single splits",
    "permutation_p": "Permutation p",
}


def discrimination_section(outcome: Outcome) -> Section | None:
    if not outcome.performance:
        return None
    notes, tables = outcome.classification, outcome.classified
    names = list(notes["models"])
    first = {
        table: [row for row in rows if row.get("classifier") == names[0]]
        for table, rows in tables.items()
    }
    text = _PROTOCOLS[outcome.settings["classification"]["protocol"]].format(**notes) + (
        " with all their replicates. Normalisation, imputation, feature selection and tuning were "
        "learned from the others. A subject's prediction is the mean over the models that never saw it."
    )
    performance = outcome.performance + [
        row | {"classifier": "(batch alone)"} for row in tables["batch"]
    ]
    chosen = [
        [name, "{1} ({0} to {2})".format(*each["features"]), each["parameters"]]
        for name, each in notes["models"].items()
    ]
    listed = [
        table_of(
            "Performance",
            "Per subject. The intervals come from resampling subjects.",
            _PERFORMANCE,
            performance,
        ),
        Table(
            "What tuning chose",
            "The median and middle half over splits, and the commonest parameters.",
            ["Classifier", "Features", "Parameters"],
            chosen,
        ),
    ]
    selected = [row for row in first["selection"][:_MOST_SELECTED] if row["frequency"]]
    selection = [_selection(outcome, selected)] if selected else []
    if outcome.design.roles["outcome"]:
        return Section(
            "Prediction of the outcome",
            [text],
            [_observed(outcome, first["subjects"]), *selection],
            listed,
        )
    classes = notes["classes"]
    figures = [_comparison(outcome.performance)] if len(names) > 1 else []
    figures += [_confusion(first["confusion"], classes), _roc(tables["subjects"], names, classes)]
    figures += [_calibration(first["subjects"], classes), *selection]
    figures += [_replicates(tables["replicates"], names)] if len(first["replicates"]) > 1 else []
    wrong = sorted(
        (row for row in first["subjects"] if row["truth"] != row["predicted"]),
        key=lambda row: -row["share_wrong"],
    )
    if wrong:
        headings = {
            "subject": "Subject",
            "truth": "Class",
            "predicted": "Predicted",
            "share_wrong": "Share of splits wrong",
        }
        caption = f"By {names[0]}. A subject that is always wrong may be mislabelled."
        listed.append(table_of("Misclassified subjects", caption, headings, wrong))
    return Section(
        "Classification", [f"The classes are {listing(classes)}. {text}"], figures, listed
    )


def _comparison(performance: Records) -> Figure:
    rows = [row for row in performance if row["metric"] == "auc"]
    source = data(
        **{key: [row[key] for row in rows] for key in ("classifier", "estimate", "low", "high")}
    )
    y = category("classifier", None, [row["classifier"] for row in rows])
    spec = charts.layers(
        charts.view(
            {"type": "rule", "color": BLUE},
            source,
            y=y,
            x=number("low", "AUC"),
            x2={"field": "high"},
        ),
        charts.points(
            source, y=y, x=number("estimate", "AUC"), tooltip=tips("classifier", "estimate")
        ),
        charts.guide("x", 0.5),
    )
    return Figure(
        "classifiers", "Classifiers compared", "On identical splits, with 95% intervals.", spec
    )


def _confusion(rows: Records, classes: list[str]) -> Figure:
    source = data(**{key: [row[key] for row in rows] for key in ("truth", "predicted", "subjects")})
    x = category("predicted", "predicted class", classes) | {
        "axis": {"labelAngle": 0 if len(classes) < 6 else -45}
    }
    axes = {"x": x, "y": category("truth", "true class", classes)}
    shade = number("subjects", None, range=["#ffffff", "#7dbbe0"], zero=True) | {"legend": None}
    spec = source | charts.layers(
        charts.view("rect", {}, **axes, color=shade),
        charts.view("text", {}, **axes, text={"field": "subjects"}),
    )
    return Figure(
        "confusion", f"Confusion matrix ({rows[0]['classifier']})", "Numbers of subjects.", spec
    )


def _diagonal(x: str, y: str) -> charts.Spec:
    return charts.line(data(x=[0, 1], y=[0, 1]), GREY, x=number("x", x), y=number("y", y))


def _roc(subjects: Records, names: list[str], classes: list[str]) -> Figure:
    """With two classes, a curve for each classifier; with more, one for each class of the first."""
    curves = (
        {name: (name, classes[1]) for name in names}
        if len(classes) == 2
        else {each: (names[0], each) for each in classes}
    )
    points, labels = [], list(curves)[:_MOST_DRAWN]
    for label in labels:
        name, positive = curves[label]
        rows = [row for row in subjects if row["classifier"] == name]
        chance, truth = (
            np.array([float(row[f"p_{positive}"]) for row in rows]),
            np.array([row["truth"] == positive for row in rows]),
        )
        cuts = np.append(
            np.inf, np.unique(np.quantile(chance, np.linspace(0, 1, 300), method="nearest"))[::-1]
        )
        false, true = (
            (chance[side] >= cuts[:, None]).sum(axis=1) / max(side.sum(), 1)
            for side in (~truth, truth)
        )
        points += [(label, step, *pair) for step, pair in enumerate(zip(false, true, strict=True))]
    source = data(**dict(zip(("label", "step", "x", "y"), zip(*points, strict=True), strict=True)))
    titles = ("1 − specificity", "sensitivity")
    curve = charts.view(
        "line",
        source,
        x=number("x", titles[0]),
        y=number("y", titles[1]),
        order={"field": "step", "type": "quantitative"},
        color=colour("label", None, labels),
    )
    caption = f"For {classes[1]}." if len(classes) == 2 else "Each class against the rest."
    return Figure("roc", "ROC curve", caption, charts.layers(_diagonal(*titles), curve))


def _calibration(rows: Records, classes: list[str]) -> Figure:
    positives = classes[1:] if len(classes) == 2 else classes
    chance = np.array([float(row[f"p_{each}"]) for row in rows for each in positives])
    truth = np.array([row["truth"] == each for row in rows for each in positives])
    bins = np.unique(np.minimum(chance * 5, 4).astype(int), return_inverse=True)[1]
    sizes, titles = np.bincount(bins), ("predicted probability", "share that was in the class")
    source = data(
        x=np.bincount(bins, chance) / sizes, y=np.bincount(bins, truth) / sizes, predictions=sizes
    )
    dots = charts.points(
        source,
        x=number("x", titles[0]),
        y=number("y", titles[1]),
        size=number("predictions", "predictions", zero=True),
        tooltip=tips("predictions"),
    )
    caption = "On the diagonal, the probabilities can be taken at their word."
    return Figure(
        "calibration",
        f"Calibration ({rows[0]['classifier']})",
        caption,
        charts.layers(_diagonal(*titles), dots),
    )


def _selection(outcome: Outcome, best: Records) -> Figure:
    names = [outcome.label(row["feature"]) for row in best]
    spec = charts.view(
        {"type": "bar", "color": BLUE},
        data(feature=names, frequency=[row["frequency"] for row in best]),
        y=category("feature", None, names),
        x=number("frequency", "share of splits", domain=[0, 1]),
    )
    caption = "Correlated features share their chances of being chosen."
    return Figure(
        "selection",
        f"Features chosen most often ({best[0]['classifier']})",
        caption,
        spec | {"height": 280},
    )


def _replicates(rows: Records, names: list[str]) -> Figure:
    spec = charts.view(
        {"type": "line", "point": True},
        data(**{key: [row[key] for row in rows] for key in ("classifier", "replicates", "error")}),
        x=number("replicates", "replicates of a held-out subject")
        | {"axis": {"tickMinStep": 1, "format": "d"}},
        y=number("error", "error rate", zero=True),
        color=colour("classifier", None, names),
    )
    return Figure(
        "error_by_replicates",
        "Error against replicates",
        "Of single models, trained on all replicates.",
        spec,
    )


def _observed(outcome: Outcome, rows: Records) -> Figure:
    truth, predicted = ([float(row[key]) for row in rows] for key in ("truth", "predicted"))
    ends, name = [min(truth), max(truth)], outcome.design.roles["outcome"]
    axes = {"x": number("x", name), "y": number("y", f"predicted {name}")}
    source = data(x=truth, y=predicted, subject=[row["subject"] for row in rows])
    spec = charts.layers(
        charts.line(data(x=ends, y=ends), GREY, **axes),
        charts.points(source, **axes, tooltip=tips("subject")),
    )
    return Figure("predicted", "Held-out predictions", "Each point is a subject.", spec)


def prediction_section(outcome: Outcome) -> Section | None:
    if not outcome.predictions:
        return None
    keys = (
        "subject",
        "classifier",
        "call",
        "probability",
        "predicted",
        "samples",
        "status",
        "warning",
    )
    least = outcome.settings["prediction"]["min_probability"]
    caption = f"A call is uncertain under a probability of {least:g}."
    table = table_of(
        "Predictions", caption, {key: key.capitalize() for key in keys}, outcome.predictions
    )
    return Section("New samples", [], [], [table])
