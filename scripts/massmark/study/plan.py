"""The plan of a run: every scenario's steps, and the files that it publishes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.study.contrasts import resolve_contrasts
from massmark.study.design import read_design
from massmark.study.files import RawFiles, check_present, raw_files
from massmark.study.graph import Graph, Node, digest
from massmark.study.maldi_steps import add_maldi_steps
from massmark.study.requests import check_requests
from massmark.study.scenarios import MAIN, Scenario, read_scenarios
from massmark.study.sheet import read_sheet

RESULTS = {
    "samples.tsv": "qc",
    "features.tsv": "matrix",
    "matrix.tsv": "matrix",
    "filled.tsv": "matrix",
    "differential.tsv": "inference",
    "omnibus.tsv": "inference",
    "variance.tsv": "inference",
    "classification/performance.tsv": "classification",
    "truth.tsv": "simulation",
}
"""The files under results/<scenario>/, and the node that makes each, if a scenario has it."""


@dataclass
class Study:
    """What a sheet and its design settings yield. Scenarios mostly share one."""

    design: Design
    node: Node
    files: RawFiles | None
    notices: list[str]


class Plan:
    """Building a plan runs every check that needs no raw file to be opened."""

    def __init__(self, config: Mapping[str, Any], check_files: bool = True) -> None:
        self.graph = Graph()
        self.scenarios = {each.name: each for each in read_scenarios(config)}
        self.nodes: dict[str, dict[str, Node]] = {}
        self._studies: dict[str, Study] = {}
        self._check_files = check_files
        for name, scenario in self.scenarios.items():
            try:
                self.nodes[name] = self._add(scenario)
            except InputError as error:
                raise InputError(error if name == MAIN else f"scenario '{name}': {error}") from None

    def _study(self, settings: Settings) -> Study:
        simulated = settings["simulate"]["enabled"]
        key = digest([settings["samples"], settings["input"], settings["design"], simulated])
        if key not in self._studies:
            sheet = read_sheet(settings["samples"], settings["input"]["encoding"])
            design, notices = read_design(sheet, settings["design"])
            files = None
            if simulated:
                notices.insert(0, "These data are simulated.")
            else:
                files = raw_files(sheet, settings["input"]["spectrum_column"])
                if self._check_files:
                    check_present(files, sheet)
            node = self.graph.add("design", {"content": digest(vars(design))})
            node.extra = lambda _: {"design": vars(design)}
            self._studies[key] = Study(design, node, files, sheet.notices + notices)
        return self._studies[key]

    def _add(self, scenario: Scenario) -> dict[str, Node]:
        settings, add = scenario.settings, self.graph.add
        study = self._study(settings)
        check_requests(scenario, study.design)
        design, seed = study.node, {"seed": settings["seed"]}
        nodes = add_maldi_steps(self.graph, settings, study.design.samples, design, study.files)
        raw = {"design": design, "features": nodes["features"]}
        qc = nodes["qc"] = add("qc", settings["qc"], **raw, tally=nodes.get("tally"))
        unimputed = {key: value for key, value in settings["matrix"].items() if key != "impute"}
        matrix = nodes["matrix"] = add("matrix", unimputed, **raw, qc=qc)
        contrasts = resolve_contrasts(study.design, settings["inference"])
        tests = settings["inference"] | {"contrasts": list(contrasts.items())}
        nodes["inference"] = add("inference", tests, design=design, matrix=matrix)
        validation = settings["classification"] | {"matrix": settings["matrix"]} | seed
        if validation["remeasure"] and "filled" in nodes:
            raw["features"] = nodes["filled"]
        nodes["classification"] = add("classification", validation, **raw, qc=qc)
        told = {"settings": settings, "notices": study.notices}
        nodes["page"] = add("page", told, design=design, **nodes)
        return nodes

    def results(self) -> list[str]:
        """Return the tables of all scenarios."""
        return [
            f"results/{scenario}/{name}"
            for scenario, nodes in self.nodes.items()
            for name, role in RESULTS.items()
            if role in nodes
        ]

    def source(self, wildcards: Any) -> str:
        """Return the intermediate file that a result is a copy of."""
        node = self.nodes[wildcards.scenario].get(RESULTS[wildcards.name])
        if node is None:
            raise InputError(f"this scenario's settings do not produce {wildcards.name}.")
        return node.path(wildcards.name.rpartition("/")[2])

    def of_all(self, role: str, name: str) -> list[str]:
        """Return one file of every scenario, in their order."""
        return [nodes[role].path(name) for nodes in self.nodes.values()]
