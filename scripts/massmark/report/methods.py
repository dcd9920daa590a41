"""The report's account of the settings."""

from massmark.io.settings import flatten
from massmark.report.outcome import Outcome
from massmark.report.parts import Section, Table
from massmark.report.prose import methods_paragraph
from massmark.report.runs import learned_values
from massmark.report.spectra import chosen_values


def _chosen(outcome: Outcome) -> list[tuple[str, str]]:
    notes = outcome.matrix.notes["matrix"]
    chosen = [
        *chosen_values(outcome),
        *learned_values(outcome),
        ("matrix.transform.already_logged", notes["already_logged"]),
        ("matrix.normalise.method", notes["normalise"]),
    ]
    numbers = {"matrix.transform.shift": notes["shift"], "matrix.drift.span": notes["drift_span"]}
    return chosen + [(name, f"{value:.4g}") for name, value in numbers.items() if value is not None]


def methods_section(outcome: Outcome) -> Section:
    settings = dict(outcome.settings)
    if not settings["simulate"]["enabled"]:
        del settings["simulate"]
    if outcome.pictures is None:
        del settings["maldi"]
    if outcome.chromatograms is None:
        del settings["lcms"]
    flat = flatten(settings)
    chosen = [[name, value] for name, value in _chosen(outcome) if flat.get(name) == "auto"]
    tables = [
        Table(
            "Values chosen from the data",
            "Each can be set in the config.",
            ["Setting", "Value"],
            chosen,
        ),
        Table("All settings", "", ["Setting", "Value"], [list(item) for item in flat.items()]),
    ]
    paragraph, references = methods_paragraph(outcome)
    tables = [table for table in tables if table.rows]
    return Section("Methods and settings", [paragraph], [], tables, references=references)
