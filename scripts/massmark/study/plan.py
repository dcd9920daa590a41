"""The plan of a run: every scenario's steps, and the files that it publishes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import ONE_GROUP, Design
from massmark.study.analysis_steps import add_inference_steps
from massmark.study.classification_steps import (
    add_classification_steps,
    add_prediction_steps,
    resolve_classification,
)
from massmark.study.comparison import add_comparison
from massmark.study.design import read_design
from massmark.study.extra_steps import add_extra_steps, add_imaging_step, add_standalone_steps
from massmark.study.files import RawFiles, check_present, raw_files
from massmark.study.formula import formula_notices, with_formula
from massmark.study.graph import Graph, Node, digest
from massmark.study.lcms_steps import add_lcms_steps, add_run_analyses
from massmark.study.maldi_steps import add_maldi_steps
from massmark.study.requests import check_input, check_requests
from massmark.study.results import RESULTS
from massmark.study.scenarios import MAIN, Scenario, read_scenarios
from massmark.study.sheet import Sheet, read_sheet
from massmark.study.table_steps import add_protein_steps, add_table_steps

_SIMULATED = "These data are simulated."


@dataclass
class Study:
    """What a sheet and its design settings yield. Scenarios mostly share one."""

    sheet: Sheet
    design: Design
    files: RawFiles | None
    notices: list[str]


class Plan:
    """Building a plan runs every check that needs no raw file to be opened."""

    def __init__(self, config: Mapping[str, Any], check_files: bool = True) -> None:
        self.graph = Graph()
        self.scenarios = {each.name: each for each in read_scenarios(config)}
        self.nodes: dict[str, dict[str, Node]] = {}
        self.studies: dict[str, Study] = {}
        self._check_files = check_files
        for name, scenario in self.scenarios.items():
            try:
                self.nodes[name] = self._add(scenario)
            except InputError as error:
                raise InputError(error if name == MAIN else f"scenario '{name}': {error}") from None
        self.comparison = add_comparison(self.graph, list(self.analysed.values()), self.nodes)
        self.keeps_spectra = self.scenarios[MAIN].settings["keep_spectra"]

    def _study(self, settings: Settings) -> Study:
        simulated = settings["simulate"]["enabled"]
        key = digest(
            [
                settings["samples"],
                settings["input"],
                settings["design"],
                simulated,
                settings["imaging"]["labels"],
            ]
        )
        if key not in self.studies:
            sheet = read_sheet(settings["samples"], settings["input"]["encoding"])
            roles, notices = settings["design"], list[str]()
            if settings["imaging"]["labels"] and not roles["group"] and not roles["outcome"]:
                design = Design(
                    sheet.samples, {}, roles | {"subject": None, "batch": None}, [ONE_GROUP]
                )
            else:
                design, notices = read_design(sheet, roles)
            files = None
            if simulated:
                notices.insert(0, _SIMULATED)
            elif settings["input"]["kind"] != "table":
                files = raw_files(sheet, settings["input"]["spectrum_column"])
                if self._check_files:
                    check_present(files, sheet)
            self.studies[key] = Study(sheet, design, files, sheet.notices + notices)
        return self.studies[key]

    def _design_node(self, design: Design) -> Node:
        node = self.graph.add("design", {"content": digest(vars(design))})
        node.extra = lambda _: {"design": vars(design)}
        return node

    def _front_end(self, settings: Settings, study: Study, design: Node) -> dict[str, Node]:
        samples = study.design.samples
        if settings["input"]["kind"] == "maldi":
            return add_maldi_steps(self.graph, settings, samples, design, study.files)
        if settings["input"]["kind"] != "table":
            return add_lcms_steps(self.graph, settings, samples, design, study.files)
        return add_table_steps(self.graph, settings, study.sheet)

    def _add(self, scenario: Scenario) -> dict[str, Node]:
        settings, notices = scenario.settings, list[str]()
        nodes = add_standalone_steps(self.graph, settings)
        if settings["samples"]:
            check_input(settings)
            study = self._study(settings)
            # Pixels are no subjects, so they are tested only as the replicates of some.
            if settings["imaging"]["labels"] and not study.design.roles["subject"]:
                notices = [_SIMULATED] * settings["simulate"]["enabled"] + study.sheet.notices
                nodes |= self._front_end(settings, study, self._design_node(study.design))
            else:
                notices = self._analyse(scenario, study, nodes)
            if settings["imaging"]["labels"]:
                nodes |= add_imaging_step(self.graph, settings, study.sheet, nodes)
        elif not nodes and not settings["prediction"]["model"]:
            raise InputError("'samples' is missing. Set it to the path of the sample sheet.")
        tables = {
            name: nodes[role].path(name.rpartition("/")[2])
            for name, role in RESULTS.items()
            if role in nodes and name.endswith(".tsv")
        }
        if tables:
            shown = {"settings": settings, "notices": notices, "tables": tables}
            nodes["page"] = self.graph.add("page" if "matrix" in nodes else "brief", shown, **nodes)
        if not settings["samples"]:  # a saved model needs no study
            nodes |= add_prediction_steps(self.graph, settings, None, self._check_files)
        return nodes

    def _analyse(self, scenario: Scenario, study: Study, nodes: dict[str, Node]) -> list[str]:
        """Add the steps from raw data to candidates to `nodes`, and return the notices."""
        settings, add = scenario.settings, self.graph.add
        modelled, notices = study.design, study.notices
        if formula := settings["inference"]["formula"]:
            modelled = with_formula(study.design, study.sheet, formula)
            notices = notices + formula_notices(modelled)
        check_requests(scenario, modelled)
        chosen = resolve_classification(scenario, study.design)
        design = nodes["design"] = self._design_node(study.design)
        nodes |= self._front_end(settings, study, design)
        raw = {"design": design, "features": nodes["features"]}
        qc = nodes["qc"] = add("qc", settings["qc"], **raw, tally=nodes.get("tally"))
        unimputed = {key: value for key, value in settings["matrix"].items() if key != "impute"}
        matrix = nodes["matrix"] = add("matrix", unimputed, **raw, qc=qc)
        if chosen["remeasure"] and "filled" in nodes:
            raw["features"] = nodes["filled"]
        frozen: dict[str, Node] = {
            role: nodes[role]
            for role in ("survey", "reference", "rollup", "targets")
            if role in nodes
        }
        nodes |= add_classification_steps(
            self.graph, settings, chosen, study.design, raw | {"qc": qc}, frozen
        )
        nodes |= add_prediction_steps(self.graph, settings, nodes["model"], self._check_files)
        inputs = {"design": self._design_node(modelled), "matrix": matrix}
        nodes |= add_inference_steps(
            self.graph, settings, modelled, inputs, nodes["classification"]
        )
        inputs |= {"qc": qc} | ({"unwanted": nodes["unwanted"]} if "unwanted" in nodes else {})
        nodes |= add_protein_steps(self.graph, settings, study.sheet, modelled, inputs)
        nodes |= add_run_analyses(self.graph, settings, study.design, nodes)
        nodes |= add_extra_steps(self.graph, settings, study.sheet, study.design, nodes)
        return notices

    def results(self) -> list[str]:
        """Return the tables that a run makes by default."""
        compared = ("sensitivity", "scenarios", "choices")[
            : 3 if len(self.analysed) > 1 else len(self.analysed)
        ]
        return [f"results/{name}.tsv" for name in compared] + [
            f"results/{scenario}/{name}"
            for scenario, nodes in self.nodes.items()
            for name, role in RESULTS.items()
            if role in nodes and self.scenarios[scenario].full
        ]

    def compared(self, name: str) -> str:
        return self.comparison.path(name)

    def shown(self, wildcards: Any) -> list[str]:
        """Return the intermediates of the result tables that a page may show."""
        return list(self.graph.nodes[wildcards.key].settings["tables"].values())

    def source(self, wildcards: Any) -> str:
        """Return the intermediate file that a result is a copy of."""
        node = self.nodes[wildcards.scenario].get(RESULTS[wildcards.name])
        if node is None:
            raise InputError(f"this scenario's settings do not produce {wildcards.name}.")
        return node.path(wildcards.name.rpartition("/")[2])

    @property
    def analysed(self) -> dict[str, Scenario]:
        """The scenarios that have a feature matrix."""
        return {name: each for name, each in self.scenarios.items() if "matrix" in self.nodes[name]}

    @property
    def reported(self) -> dict[str, Scenario]:
        return {
            name: each
            for name, each in self.scenarios.items()
            if each.full and "page" in self.nodes[name]
        }

    def targets(self) -> list[str]:
        """Return everything that a run makes by default."""
        figures = [f"results/{name}/figures" for name in self.reported]
        figures += ["results/figures"] * (len(self.analysed) > 1)
        return (
            self.results()
            + figures
            + ["results/report.html", "results/provenance.json"] * bool(figures)
        )

    def of_all(self, role: str, name: str) -> list[str]:
        """Return one file of every reported scenario, in their order."""
        return [self.nodes[scenario][role].path(name) for scenario in self.reported]
