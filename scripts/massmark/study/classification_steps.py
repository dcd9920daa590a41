"""The steps of cross-validation, the final model, and its use on new samples."""

import os
from typing import Any

import numpy as np

from massmark import Settings
from massmark.errors import InputError, listing, suggest
from massmark.io.design import Design
from massmark.io.support import as_classes, why_no_classification
from massmark.study.design import match_level
from massmark.study.files import check_present, raw_files, signature
from massmark.study.graph import Graph, Node, cut_shards, digest, shard_rows
from massmark.study.maldi_steps import file_sources
from massmark.study.scenarios import Scenario
from massmark.study.sheet import fold, read_sheet


def resolve_classification(scenario: Scenario, design: Design) -> Settings:
    """Return the `classification` settings as the sheet spells things. Refuse what cannot be done."""
    chosen = dict(scenario.settings["classification"])
    chosen["classes"] = _classes(chosen["classes"], design)
    levels = {fold(name): name for name in design.roles["replicates"]} | {
        "subject": "subject",
        "none": "none",
    }
    levels.setdefault(fold(design.roles["subject"] or ""), "subject")
    if fold(chosen["average"]) not in levels:
        advice = suggest(chosen["average"], set(levels.values()))
        raise InputError(
            f"classification.average must be subject, none or one of design.replicates. {advice}"
        )
    chosen["average"] = levels[fold(chosen["average"])]
    if chosen["protocol"] == "leave_batch_out" and not design.roles["batch"]:
        raise InputError("classification.protocol leave_batch_out needs design.batch.")
    asked = scenario.given.get("classification") and chosen["classifiers"]
    predicts = (
        scenario.settings["prediction"]["samples"] and not scenario.settings["prediction"]["model"]
    )
    classed = as_classes(design, chosen["classes"], np.ones(len(design.samples), bool))[0]
    if (asked or predicts) and (obstacle := why_no_classification(classed, chosen)):
        section = "classification" if asked else "prediction"
        raise InputError(
            f"the config asks for {section}, but {obstacle}. Add subjects, check 'design', or remove "
            f"the section '{section}'."
        )
    return chosen


def _classes(given: dict[str, Any], design: Design) -> dict[str, list[str]]:
    classes = {}
    for name, groups in given.items():
        key = f"classification.classes.{name}"
        if design.roles["outcome"] or name in design.roles["qc_groups"] or not name:
            raise InputError(
                f"{key}: a class pools tested groups, under a name that pooled QC lacks."
            )
        classes[name] = [
            match_level(each, design.levels, key)
            for each in (groups if isinstance(groups, list) else [groups])
        ]
    groups = [group for each in classes.values() for group in each]
    if twice := {group for group in groups if groups.count(group) > 1}:
        raise InputError(
            f"classification.classes lists {listing(sorted(twice))} twice. Put a group in one class."
        )
    return classes


def add_classification_steps(
    graph: Graph,
    settings: Settings,
    chosen: Settings,
    design: Design,
    inputs: dict[str, Node],
    front_end: dict[str, Node],
) -> dict[str, Node]:
    """`inputs` are the design, features and qc nodes. `front_end` holds what a saved model takes along."""
    size, permutations = chosen["splits_per_job"], chosen["permutations"]
    shared = {
        key: value for key, value in chosen.items() if key not in ("splits_per_job", "permutations")
    }
    shared |= {key: settings[key] for key in ("matrix", "unwanted", "seed")}
    shared["classes"] = list(chosen["classes"].items())  # their order counts
    counts = {
        "splits": chosen["splits"],
        "leave_one_out": len(set(design.subject)),
        "leave_batch_out": len(set(design.batch)),
    }
    validation = graph.add("validation", shared, **inputs)
    validation.shards = cut_shards(counts[chosen["protocol"]], size)
    permuted = None
    if permutations:
        permuted = graph.add("permutation", shared | {"permutations": permutations}, **inputs)
        permuted.shards = cut_shards(permutations + 1, max(1, size // 2))
    front = {"maldi": settings["maldi"]} if "survey" in front_end else {}
    front |= {"lcms": settings["lcms"]} if "targets" in front_end else {}
    nodes = {}
    if settings["signature"]["enabled"] and chosen["classifiers"]:
        unused = (
            "ranker",
            "transform",
            "feature_counts",
            "tune_by",
            "splits",
            "inner_folds",
            "average",
        )
        own = {key: value for key, value in shared.items() if key not in unused}
        own |= {"classifiers": ["lda"], "protocol": "splits", "signature": settings["signature"]}
        nodes["signature"] = graph.add("signature", own, **inputs)
    return nodes | {
        "classification": graph.add(
            "classification", shared, **inputs, validation=validation, permuted=permuted
        ),
        "model": graph.add("model", shared | front, **inputs, **front_end),
    }


def add_prediction_steps(
    graph: Graph, settings: Settings, trained: Node | None, check_files: bool
) -> dict[str, Node]:
    """Return the node that predicts `prediction.samples`, if there are any."""
    chosen = settings["prediction"]
    if not chosen["samples"]:
        if chosen["model"] or chosen["table"]:
            raise InputError(
                "prediction.samples is missing. Set it to the sheet of the new samples."
            )
        return {}
    for key in ("model", "table"):
        if chosen[key] and not os.path.isfile(chosen[key]):
            raise InputError(
                f"there is no file {os.path.abspath(chosen[key])}. Check prediction.{key}."
            )
    sheet, model = (
        read_sheet(chosen["samples"], settings["input"]["encoding"]),
        None if chosen["model"] else trained,
    )
    watched = tuple(filter(None, (chosen["model"], chosen["table"])))
    named = {
        "model": chosen["model"],
        "sheet": digest(sheet.columns),
        "signature": signature(watched),
    }
    if chosen["table"]:
        measured = graph.add("new_table", named | {"table": chosen["table"]}, model=model)
        measured.shards = cut_shards(len(sheet.samples), len(sheet.samples))
        measured.extra = lambda _: {"samples": sheet.samples, "sheet_columns": list(sheet.columns)}
    else:
        if model and settings["input"]["kind"] == "table":
            raise InputError("prediction.table is missing. Set it to the table of the new samples.")
        files = raw_files(sheet, settings["input"]["spectrum_column"])
        if check_files:
            check_present(files, sheet)
        measured = graph.add("new_spectra", named | {"folder": files.folder}, model=model)
        measured.shards = files.shards(
            settings["shard_size"] if settings["input"]["kind"] == "maldi" else 1
        )
        measured.extra = lambda shard: file_sources(files)(shard_rows(shard or ""))
    calls = {key: chosen[key] for key in ("subject", "min_probability")}
    node = graph.add("prediction", named | calls, model=model, measured=measured)
    node.extra = lambda _: {"samples": sheet.samples, "columns": sheet.columns}
    return {"prediction": node}
