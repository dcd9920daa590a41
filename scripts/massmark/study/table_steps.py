"""The steps that read a table, and the analyses that only proteins have."""

import re

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.study.contrasts import resolve_contrasts
from massmark.study.files import watch
from massmark.study.graph import Graph, Node
from massmark.study.sheet import Sheet


def _read(graph: Graph, settings: Settings, sheet: Sheet, finest: bool) -> Node:
    named = {"samples": sheet.samples, "sheet_columns": list(sheet.columns), "finest": finest}
    table = graph.add("table", settings["input"] | named)
    table.extra = lambda _: watch(settings["input"]["table"], "input.table")
    return table


def add_table_steps(graph: Graph, settings: Settings, sheet: Sheet) -> dict[str, Node]:
    try:
        re.compile(settings["input"]["protein_pattern"] or "")
    except re.error as error:
        raise InputError(
            f"input.protein_pattern is no regular expression: {error}. Write it like '^(.*)--'."
        ) from None
    chosen = settings["rollup"]
    # Left at its defaults, the roll-up gives way to an engine's own protein quantities.
    finest = (chosen["method"], chosen["level"], chosen["min_peptides"]) != ("auto", "protein", 1)
    logged = {"already_logged": settings["matrix"]["transform"]["already_logged"]}
    rollup = graph.add("rollup", chosen | logged, table=_read(graph, settings, sheet, finest))
    return {"features": rollup, "rollup": rollup}


def add_protein_steps(
    graph: Graph, settings: Settings, sheet: Sheet, design: Design, inputs: dict[str, Node]
) -> dict[str, Node]:
    """`inputs` are the design, qc and matrix nodes, and that of unwanted factors if there is one."""
    nodes, inference = {}, settings["inference"]
    tests = {key: inference[key] for key in ("min_subjects", "fdr")} | {"seed": settings["seed"]}
    tests["contrasts"] = list(resolve_contrasts(design, inference).items())
    if (chosen := settings["complexes"])["file"]:
        if chosen["top_share"] >= chosen["scored_share"]:
            raise InputError("complexes.top_share must be below scored_share.")
        watched = watch(chosen["file"], "complexes.file")
        nodes["complexes"] = graph.add("complexes", chosen | tests | watched, **inputs)
    if (chosen := settings["mapdia"])["enabled"]:
        if (
            settings["input"]["kind"] != "table"
            or design.roles["outcome"]
            or len(design.levels) < 2
        ):
            raise InputError(
                "mapdia compares groups in a table. Check input.kind and design.group."
            )
        matrix = {
            "transform": {
                "method": "log2",
                "already_logged": settings["matrix"]["transform"]["already_logged"],
            },
            "normalise": {
                "method": "none" if settings["matrix"]["normalise"]["method"] == "none" else "auto"
            },
            "drift": {"method": "none"},
            "filter": {"max_qc_cv": None, "min_detected_share": 0},
        }
        watched = watch(chosen["network"], "mapdia.network") if chosen["network"] else {}
        nodes["mapdia"] = graph.add(
            "mapdia",
            chosen | tests | watched | {"matrix": matrix},
            design=inputs["design"],
            qc=inputs["qc"],
            features=_read(graph, settings, sheet, True),
        )
    elif chosen["network"]:
        raise InputError("mapdia.network is set, but mapdia is off. Set mapdia.enabled: true.")
    return nodes
