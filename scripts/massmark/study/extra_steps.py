"""The steps of the optional analyses. Each returns no node unless the config asks for it."""

import os
from typing import Any

import numpy as np

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.spectra.locate import is_imzml
from massmark.io.support import as_classes, why_no_classification
from massmark.study.contrasts import resolve_contrasts
from massmark.study.files import watch
from massmark.study.graph import Graph, Node
from massmark.study.schema import complete, load_schema
from massmark.study.sheet import Sheet


def _watched(chosen: Settings, section: str, *keys: str) -> Settings:
    return chosen | {
        "watched": [watch(chosen[key], f"{section}.{key}") for key in keys if chosen.get(key)]
    }


def add_standalone_steps(graph: Graph, settings: Settings) -> dict[str, Node]:
    """Return the analyses that need no spectra."""
    nodes, seed, isotopes = {}, {"seed": settings["seed"]}, settings["isotopes"]
    randomise, power, layout = (
        settings["planning"][key] for key in ("randomise", "power", "layout")
    )
    if randomise["subjects"]:
        nodes["randomised"] = graph.add(
            "randomise", _watched(randomise, "planning.randomise", "subjects") | seed
        )
    if any(
        value is not None for key, value in power.items() if key.endswith(("pilot", "_variance"))
    ):
        nodes["power"] = graph.add("power", _watched(power, "planning.power", "pilot"))
    if layout["sd_log2"]:
        if not layout["sheet"] and not nodes.get("randomised"):
            raise InputError(
                "planning.layout.sheet is missing. Set it, or planning.randomise.subjects."
            )
        own = None if layout["sheet"] else nodes["randomised"]
        nodes["layout"] = graph.add(
            "layout", _watched(layout, "planning.layout", "sheet") | seed, randomised=own
        )
    elif layout["sheet"]:
        raise InputError(
            "planning.layout.sd_log2 is missing. Set it to the SD between subjects on a plate."
        )
    if isotopes["formulas"] or isotopes["envelopes"]:
        model = {"model": _watched(isotopes["model"], "isotopes.model", "patterns")}
        nodes["isotopes"] = graph.add(
            "isotopes", _watched(isotopes, "isotopes", "envelopes") | model
        )
    return nodes


def add_extra_steps(
    graph: Graph, settings: Settings, sheet: Sheet, design: Design, nodes: dict[str, Node]
) -> dict[str, Node]:
    """Return the optional analyses of a study, whose `nodes` include its design."""
    added, classifying = {}, nodes["classification"]
    inputs = {role: classifying.upstream[role] for role in ("design", "features", "qc")}
    if (chosen := settings["composition"])["enabled"]:
        tests = {"contrasts": list(resolve_contrasts(design, settings["inference"]).items())}
        tests |= {
            "min_subjects": settings["inference"]["min_subjects"],
            "already_logged": settings["matrix"]["transform"]["already_logged"],
        }
        added["composition"] = graph.add(
            "composition", chosen | tests, **inputs | {"features": nodes["features"]}
        )
    if (chosen := settings["blocks"])["sources"]:
        _check_two_classes("blocks", design, classifying.settings)
        defaults = complete({}, load_schema())
        own = {key: defaults[key] for key in ("input", "matrix", "unwanted")}
        own["rollup"] = defaults["rollup"] | {"already_logged": "auto"}
        sources = [[name, _source(name, each)] for name, each in chosen["sources"].items()]
        added["blocks"] = graph.add(
            "blocks",
            classifying.settings | chosen | {"sources": sources, "defaults": own},
            **inputs,
        )
    if (chosen := settings["bayes"])["method"] != "none":
        _check_two_classes("bayes", design, classifying.settings)
        whole = chosen["method"] == "spectra"
        if whole and "profiles" not in nodes:
            raise InputError("bayes.method spectra needs input.kind maldi. Use features.")
        factors = _random_factors(chosen["random"], sheet, design)
        more = {role: nodes[role] for role in ("profiles", "survey", "aligned") if whole}
        added["bayes"] = graph.add(
            "bayes",
            classifying.settings | chosen | {"factors": factors, "unwanted": {"method": "none"}},
            **inputs,
            **more,
        )
    return added


def _random_factors(names: list[str] | str, sheet: Sheet, design: Design) -> list[dict[str, str]]:
    """Return each factor's level by sample. `auto` is the batch, and the subject if it is paired."""
    units, factors = design.units[~design.is_qc], []
    paired = len(set(design.subject)) <= design.units.max()
    for name in filter(
        None,
        [design.roles["batch"], paired and design.roles["subject"]] if names == "auto" else names,
    ):
        cells = sheet.column(name, "bayes.random")
        if len(set(zip(units, np.array(cells)[~design.is_qc], strict=True))) == len(set(units)):
            factors.append(dict(zip(sheet.samples, cells, strict=True)))
        elif names != "auto":
            raise InputError(
                f"bayes.random: '{name}' varies within a subject, whose rows are averaged. Remove it."
            )
    return factors


def _check_two_classes(section: str, design: Design, classification: Settings) -> None:
    classed = as_classes(
        design, dict(classification["classes"]), np.ones(len(design.samples), bool)
    )[0]
    obstacle = why_no_classification(
        classed, classification | {"classifiers": ["lda"], "protocol": "splits"}
    )
    if obstacle or len(classed.levels) != 2:
        raise InputError(
            f"the config asks for {section}, but {obstacle or 'it needs exactly two classes'}. "
            "Pool groups by classification.classes, or remove the section."
        )


def _source(name: str, given: Any) -> Settings:
    """A block is a table, a folder of results, or {table, samples}."""
    key, source = (
        f"blocks.sources.{name}",
        dict(given) if isinstance(given, dict) else {"table": given},
    )
    if name == "main" or "table" not in source or not source.keys() <= {"table", "samples"}:
        raise InputError(
            f"{key} must be a path or like {{table: a.tsv, samples: b.tsv}}, and not be named main."
        )
    source = {role: str(path) for role, path in source.items()}
    if os.path.isdir(source["table"]):
        source["table"] = os.path.join(source["table"], "matrix.tsv")
    return _watched(source, key, "table", "samples")


def add_imaging_step(
    graph: Graph, settings: Settings, sheet: Sheet, nodes: dict[str, Node]
) -> dict[str, Node]:
    chosen = settings["imaging"]
    labels = sheet.column(chosen["labels"], "imaging.labels")
    if (
        settings["input"]["kind"] != "maldi"
        or len(set(filter(None, labels))) < 2
        or chosen["neighbours"] not in (4, 8)
    ):
        raise InputError(
            f"imaging needs input.kind maldi, 4 or 8 neighbours, and two classes in '{chosen['labels']}'."
        )
    given = {
        key: sheet.column(key) if sheet.heading(key) else None
        for key in ("x", "y", "image", "file")
    }
    images = given["image"] or [
        path * is_imzml(path) for path in given["file"] or [""] * len(labels)
    ]
    own = {
        "labels": labels,
        "samples": sheet.samples,
        "images": images,
        "x": given["x"],
        "y": given["y"],
        "seed": settings["seed"],
    }
    return {
        "imaging": graph.add(
            "imaging", chosen | own, features=nodes["filled"], tally=nodes["tally"]
        )
    }
