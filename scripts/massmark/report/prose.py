"""A methods paragraph, written from the settings that were really used."""

import re
from typing import Any

import yaml

from massmark import RESOURCES, __version__
from massmark.report.outcome import Outcome

_CITATION = re.compile(r"@(\w+)")
WORDING = yaml.safe_load((RESOURCES / "report/methods.yaml").read_text(encoding="utf-8"))


def _steps(outcome: Outcome) -> list[tuple[str, str, dict[str, Any]]]:
    """Return (step, method, values for its sentence) in the order of the analysis."""
    settings, notes = outcome.settings, outcome.matrix.notes["matrix"]
    steps: list[tuple[str, str, dict[str, Any]]] = [("start", "all", {"version": __version__})]

    def add(step: str, method: str = "", **values: Any) -> None:
        section, name = step.split(".")
        chosen = settings[section][name]
        steps.append((step, method or chosen["method"], chosen | values))

    if outcome.pictures:
        if outcome.pictures["mode"] == "profile":
            for step in ("transform", "smooth", "baseline", "normalise", "peaks"):
                add(f"maldi.{step}")
        add("maldi.align", least=outcome.matrix.notes["align"]["least_spectra"])
        add("maldi.fill", "" if outcome.matrix.filled.any() else "none")
    if runs := outcome.matrix.notes.get("lcms"):
        if runs["infusion"]:
            add("lcms.ridges")
        else:
            add("lcms.traces", "some")
            add("lcms.retention")
        add("lcms.align", "some", least=outcome.matrix.notes["align"]["least_spectra"])
        add("lcms.envelopes")
        add("lcms.fill")
    if rollup := outcome.matrix.notes.get("rollup"):
        steps.append(("rollup", rollup["method"], settings["rollup"]))
    add(
        "matrix.transform",
        "logged" if notes["already_logged"] != "no" else "",
        shift=notes["shift"],
    )
    add("matrix.drift")
    add("matrix.normalise", notes["normalise"])
    steps.append(
        ("matrix.filter", "some" if notes["dropped"] else "none", {"dropped": notes["dropped"]})
    )
    if outcome.unwanted:
        steps.append(
            ("unwanted", settings["unwanted"]["method"], {"factors": outcome.unwanted["factors"]})
        )
    if outcome.differential:
        tests = outcome.inference | {
            "values": settings["inference"]["values"],
            "fdr": f"{100 * outcome.fdr:g}",
        }
        steps.append(("model", "mixed" if tests["mixed"] else "fixed", tests))
        moderated = "by_peptides" if tests["by_peptides"] else "moderated"
        steps.append(("tests", moderated if tests["moderated"] else "plain", tests))
        if any(row["detected_share"] < 1 for row in outcome.candidates):
            steps.append(("missingness", "all", {}))
            add("matrix.impute")
    if outcome.performance:
        chosen = settings["classification"]
        steps.append(
            (
                "classification",
                "all",
                chosen | {"classifiers": ", ".join(outcome.classification["models"])},
            )
        )
    return steps + [
        ("optional", name, {}) for name in WORDING["sentences"]["optional"] if outcome.table(name)
    ]


def methods_paragraph(outcome: Outcome) -> tuple[str, list[str]]:
    """Return the paragraph, and the references that it cites by number."""
    cited: list[str] = []

    def number(match: re.Match[str]) -> str:
        cited.extend({match[1]} - set(cited))
        return f"[{cited.index(match[1]) + 1}]"

    sentences = [
        _CITATION.sub(number, WORDING["sentences"][step][method]).format(**values)
        for step, method, values in _steps(outcome)
        if method != "none"
    ]
    return " ".join(sentences), [
        f"[{place}] {WORDING['references'][key]}" for place, key in enumerate(cited, 1)
    ]
