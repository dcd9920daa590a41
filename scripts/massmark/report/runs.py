"""The report's account of LC-MS and infusion runs, and of the moving-window analysis."""

from typing import Any

import numpy as np

from massmark.errors import count
from massmark.report import charts
from massmark.report.charts import colour, data, number, tips
from massmark.report.outcome import Outcome
from massmark.report.parts import MOST_ROWS, Figure, Section, Spec, table_of


def _curves(
    outcome: Outcome, curves: list[tuple[int, Any, Any]], x: str, y: str = "intensity"
) -> Spec:
    """Draw (row, times, values), in the colour of each row's group."""
    rows = [row for row, times, _ in curves for _ in times]
    source = data(
        sample=rows,
        group=[outcome.design.group[row] for row in rows],
        time=[each for _, times, _ in curves for each in times],
        value=[each for _, _, values in curves for each in values],
    )
    return charts.view(
        {"type": "line", "strokeWidth": 1, "opacity": 0.7},
        source,
        x=number("time", x, nice=False),
        y=number("value", y, zero=True) | {"axis": {"format": "~s"}},
        color=colour("group", None, outcome.groups),
        detail={"field": "sample"},
    )


def runs_section(outcome: Outcome) -> Section | None:
    if not (drawn := outcome.chromatograms):
        return None
    notes, aligned, runs = (
        outcome.matrix.notes["lcms"],
        outcome.matrix.notes["align"],
        drawn["runs"],
    )
    text = (
        f"{aligned['peaks_in_features']:,} of {aligned['peaks']:,} peaks fell into features, each of which "
        f"is in at least {count(aligned['least_spectra'], 'run')}."
    )
    corrected = not notes["infusion"] and outcome.settings["lcms"]["retention"]["method"] != "none"
    if corrected:
        text += f" After correction, {notes['landmarks']:,} landmarks scatter by {notes['scatter_s']:.1f} s."
    text += f" The figures show {len(runs)} of the runs." * bool(len(runs) < outcome.usable.sum())
    figures = [
        Figure(
            f"{key}_chromatograms_{stage}",
            f"{title} chromatograms" + f" {stage} correction" * corrected,
            "",
            _curves(
                outcome,
                [(run["row"], run[key][stage], run[key]["intensity"]) for run in runs],
                "time (s)",
            ),
        )
        for key, title in (("total", "Total"), ("base", "Base-peak"))
        for stage in ("before", "after")[: 1 + corrected]
    ]
    if corrected:
        shifts = [
            (
                run["row"],
                run["total"]["before"],
                np.subtract(run["total"]["after"], run["total"]["before"]),
            )
            for run in runs
        ]
        spec = _curves(outcome, shifts, "time (s)", "correction (s)")
        figures.append(
            Figure(
                "retention_correction",
                "Correction of each run",
                "It should not follow the groups.",
                spec,
            )
        )
    for place, feature in enumerate(drawn["features"]):
        spec = _curves(
            outcome,
            [(run["row"], *run["extracted"][place]) for run in runs],
            "corrected time (s)" if corrected else "time (s)",
        )
        figures.append(
            Figure(
                f"extracted_{place + 1}",
                f"Candidate {place + 1}: {feature}",
                "Its extracted chromatograms, not normalised.",
                spec,
            )
        )
    scores = outcome.table("trace_scores.tsv", ["value"])
    headings = {"sample": "Sample", "metric": "Metric", "value": "Value"}
    return Section(
        "Runs",
        [text],
        figures,
        [table_of("Against the simulated truth", "", headings, scores)] * bool(scores),
    )


def learned_values(outcome: Outcome) -> list[tuple[str, str]]:
    """Return what `auto` came to. Each run has its own trace settings, and these are the medians."""
    if not (notes := outcome.matrix.notes.get("lcms")):
        return []
    values = {
        f"lcms.traces.{key}": notes.get(key) for key in ("error_ppm", "noise", "min_centroids")
    }
    values |= {
        "lcms.ridges.width_ppm": notes.get("width_ppm"),
        "lcms.align.tolerance_ppm": 1e6 * notes["tolerance"],
    }
    values["lcms.align.min_frequency"] = outcome.matrix.notes["align"]["least_spectra"] / len(
        outcome.samples
    )
    if not notes["infusion"]:
        values |= {
            "lcms.traces.width_s": notes["width_s"],
            "lcms.align.tolerance_s": notes["tolerance_s"],
        }
    return [(name, f"{value:.3g}") for name, value in values.items() if value is not None]


def mwda_section(outcome: Outcome) -> Section | None:
    if not (
        rows := outcome.table("mwda.tsv", ("mz", "rt_s", "fisher", "p", "q", "precise_mz", "t_p"))
    ):
        return None
    level = outcome.settings["mwda"]["level"]
    hits = sorted((row for row in rows if row["hit"] == "yes"), key=lambda row: -row["fisher"])
    text = (
        f"With {count(int(rows[0]['components']), 'principal component')}, {len(hits):,} of {len(rows):,} "
        f"m/z slices pass the permutation threshold, where chance gives {level * len(rows):.0f}. "
        f"{sum(bool(row['feature']) for row in hits):,} of them match a feature. t-tests at single times "
        f"pass in {sum(row['t_p'] <= level for row in rows):,} slices."
    )
    shown = sorted(rows, key=lambda row: row["fisher"])[-charts.MOST_POINTS :]
    source = data(
        **{key: [row[key] for row in shown] for key in ("mz", "rt_s", "feature")},
        root=[row["fisher"] ** 0.5 for row in shown],
        call=["hit" if row["hit"] == "yes" else "no hit" for row in shown],
    )
    spec = charts.view(
        "rule",
        source,
        x=number("mz", "m/z", nice=False),
        y=number("root", "√ Fisher quotient", zero=True),
        y2={"datum": 0},
        color=colour("call", None, ["hit", "no hit"], [charts.ORANGE, charts.GREY]),
        tooltip=tips("mz", "rt_s", "feature"),
    )
    figure = Figure(
        "fisher_quotients",
        "Fisher-quotient spectrum",
        "How well each slice's chromatograms tell the groups apart.",
        spec,
        True,
    )
    headings = {
        "precise": "m/z",
        "rt_s": "Time (s)",
        "fisher": "Fisher quotient",
        "p": "p",
        "q": "q",
        "feature": "Feature",
    }
    listed = [
        row | {"precise": f"{row['precise_mz'] or row['mz']:.2f}"} for row in hits[:MOST_ROWS]
    ]
    return Section(
        "Moving-window analysis",
        [text],
        [figure],
        [table_of("Hits", "", headings, listed)] * bool(hits),
    )
