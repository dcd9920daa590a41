"""The steps from LC-MS or infusion runs to a feature matrix. Each run is a job of its own."""

from massmark import Settings
from massmark.arrays import spread_evenly
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.support import why_no_tests
from massmark.study.files import RawFiles, watch
from massmark.study.graph import Graph, Node, cut_shards, shard_rows
from massmark.study.maldi_steps import file_sources

_DRAWN_RUNS = 24


def add_lcms_steps(
    graph: Graph, settings: Settings, samples: list[str], design: Node, files: RawFiles | None
) -> dict[str, Node]:
    """Return the nodes that later stages use. Without `files`, the runs are simulated."""
    lcms, nodes = settings["lcms"], {}
    kind = {"infusion": settings["input"]["kind"] == "infusion"}
    for name in ("mz", "rt_s"):
        if (lcms["read"][f"min_{name}"] or 0) >= (lcms["read"][f"max_{name}"] or float("inf")):
            raise InputError(f"lcms.read.min_{name} must be below lcms.read.max_{name}.")
    if files:
        runs = graph.add("run", lcms["read"] | kind | {"sheet": settings["samples"]})
        runs.shards, sources, everyone = (
            files.shards(1),
            file_sources(files),
            files.digest(range(len(samples))),
        )
        runs.extra = lambda shard: sources(shard_rows(shard or ""))
    else:
        chosen, everyone = settings["simulate"] | kind | {"seed": settings["seed"]}, ""
        chosen |= watch(chosen["fasta"], "simulate.fasta") if chosen["fasta"] else {}
        simulation = nodes["simulation"] = graph.add("simulate", chosen, design=design)
        simulation.shards = cut_shards(len(samples), 1)
        runs = graph.add("run", lcms["read"] | kind, simulation=simulation)
    detection = lcms["traces"] | kind | (lcms["ridges"] if kind["infusion"] else {})
    peaks = graph.add("traces", detection, runs=runs, simulation=nodes.get("simulation"))
    matching = {key: lcms[key] for key in ("retention", "align", "envelopes")} | kind
    targets = graph.add("correspond", matching | {"files": everyone}, peaks=peaks)
    again = (
        graph.add("gaps", {}, runs=runs, targets=targets)
        if lcms["fill"]["method"] != "none"
        else None
    )
    nodes["features"] = graph.add("finish", {}, targets=targets, remeasured=again)
    if not files:
        nodes["scores"] = graph.add("score", {}, design=design, features=nodes["features"])
    return nodes | {"runs": runs, "targets": targets}


def add_run_analyses(
    graph: Graph, settings: Settings, design: Design, nodes: dict[str, Node]
) -> dict[str, Node]:
    """Return the steps that go back to the runs, once the samples and the candidates are known."""
    chosen, added = settings["mwda"], {}
    if chosen["enabled"]:
        if settings["input"]["kind"] != "lcms" or design.roles["outcome"]:
            raise InputError(
                "mwda compares groups of LC-MS runs. Check input.kind and design.group."
            )
        if obstacle := why_no_tests(design, 2):
            raise InputError(
                f"the config asks for mwda, but {obstacle}. Add subjects, or switch it off."
            )
        inputs = {role: nodes[role] for role in ("design", "qc", "features")}
        ordered = graph.add("sorted", {}, runs=nodes["runs"])
        added["mwda"] = graph.add(
            "mwda", chosen | {"seed": settings["seed"]}, sorted=ordered, **inputs
        )
    if "runs" in nodes:
        groups = [
            [row for row, own in enumerate(design.group) if own == level]
            for level in dict.fromkeys(design.group)
        ]
        share = max(1, _DRAWN_RUNS // len(groups))
        rows = [
            rows[each] for rows in groups[:_DRAWN_RUNS] for each in spread_evenly(len(rows), share)
        ]
        inputs = {role: nodes[role] for role in ("runs", "targets", "candidates")}
        added["chromatograms"] = graph.add("chromatograms", {"rows": rows}, **inputs)
    return added
