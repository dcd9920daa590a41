"""The report's account of a signature's stability, and of random signatures."""

import numpy as np

from massmark.report import charts
from massmark.report.charts import data, number
from massmark.report.outcome import Outcome
from massmark.report.parts import Figure, Section

_SUMMARY = ("size", "resamples", "stability", "auc", "random_median_auc", "share_as_good")


def signature_section(outcome: Outcome) -> Section | None:
    summary = next(iter(outcome.table("signature/summary.tsv", _SUMMARY)), None)
    if not summary or summary["auc"] is None:
        return None
    text = [
        f"A signature of {summary['size']:.0f} features has an AUC of {summary['auc']:.2f} on held-out "
        f"subjects. Random signatures of that size have a median of {summary['random_median_auc']:.2f}, "
        f"and {summary['share_as_good']:.0%} of them do as well."
        + " So these features are not specific to the difference."
        * (summary["share_as_good"] > 0.1)
    ]
    random = [row["auc"] for row in outcome.table("signature/random.tsv", ["auc"])]
    bars = charts.histogram(random, np.linspace(0, 1, 41), "AUC", "random signatures")
    spec = charts.layers(bars, charts.guide("x", summary["auc"]))
    figures = [
        Figure(
            "random_signatures",
            "Against random signatures",
            "The dashed line is the signature.",
            spec,
        )
    ]
    if summary["stability"] is not None:
        text.append(
            f"It was picked anew in each of {summary['resamples']:.0f} resamples of the subjects. Its "
            f"stability is {summary['stability']:.2f}, where 1 is the same list every time and 0 is chance."
        )
        rows = outcome.table("signature/frequency.tsv", ["frequency"])[:20]
        names = [outcome.label(row["feature"]) for row in rows]
        spec = charts.view(
            {"type": "bar", "color": charts.BLUE},
            data(feature=names, frequency=[row["frequency"] for row in rows]),
            x=number("frequency", "share of resamples", domain=[0, 1]),
            y=charts.category("feature", None),
        )
        figures.append(
            Figure("signature", "Features of the signature", "", spec | {"height": 14 * len(rows)})
        )
    return Section("Stability of a signature", text, figures)
