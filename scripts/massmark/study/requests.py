"""Checking that the design can support what the config asks for."""

import os

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.support import why_no_tests
from massmark.study.scenarios import Scenario

MOST_CYCLIC_SPECTRA = 300


def check_input(settings: Settings) -> None:
    """Refuse an `input` section that names no data, or two kinds of them."""
    kind, table = settings["input"]["kind"], settings["input"]["table"]
    try:
        b"a".decode(settings["input"]["encoding"] or "ascii", errors="replace")
    except LookupError:
        raise InputError(
            "input.encoding is unknown. Give a name such as cp1250 or shift_jis."
        ) from None
    if kind != "table":
        if table:
            raise InputError(
                f"input.table is set, but input.kind is {kind}. Set input.kind: table."
            )
    elif settings["simulate"]["enabled"]:
        raise InputError("a table cannot be simulated. Remove 'simulate', or change input.kind.")
    elif not table:
        raise InputError("input.table is missing. Set it to the path of the table.")
    elif not os.path.isfile(table):
        raise InputError(
            f"there is no file {os.path.abspath(table)}. Set input.table to its path, absolute or "
            "relative to the working directory."
        )


def check_requests(scenario: Scenario, design: Design) -> None:
    """Refuse what was asked for and cannot be done. A mere default is skipped later, with a reason."""
    settings = scenario.settings
    obstacle = why_no_tests(design, settings["inference"]["min_subjects"])
    if obstacle and scenario.given.get("inference"):
        raise InputError(
            f"the config asks for inference, but {obstacle}. Add subjects, check 'design', or remove "
            "the section 'inference'."
        )
    _check_matrix(settings["matrix"], design)
    _check_unwanted(settings["unwanted"]["method"], design)
    if settings["input"]["kind"] == "maldi":
        _check_maldi(settings["maldi"], len(design.samples))


def _check_unwanted(method: str, design: Design) -> None:
    study = design.take(design.testable)
    replicated = len(set(study.units.tolist())) < len(study.samples) or design.is_qc.sum() > 1
    if method in ("ruv_rep", "ruv_iii") and not replicated:
        raise InputError(
            f"unwanted.method {method} needs replicates, and no subject has two rows in a group. Set "
            "design.subject or design.qc_groups, or use sva or ruv_2."
        )
    if method in ("combat", "batch_pcs") and (len(set(study.batch)) < 2 or design.confounded):
        raise InputError(
            f"unwanted.method {method} needs two batches or more, not confounded with the group. Set "
            "design.batch, or use sva or ruv_2."
        )


def _check_maldi(settings: Settings, n_spectra: int) -> None:
    low, high = settings["read"]["min_mz"], settings["read"]["max_mz"]
    if "auto" not in (low, high) and low >= high:
        raise InputError("maldi.read.min_mz must be below maldi.read.max_mz.")
    if settings["normalise"]["method"] == "cyclic_loess" and n_spectra > MOST_CYCLIC_SPECTRA:
        raise InputError(
            f"maldi.normalise: cyclic_loess fits every pair of spectra, and is limited to "
            f"{MOST_CYCLIC_SPECTRA} of them. Use loess, its fast form."
        )


def _check_matrix(settings: Settings, design: Design) -> None:
    pools = int((design.is_qc & ~design.is_blank).sum())
    for key, wanted in (
        ("matrix.drift", settings["drift"]["method"] != "none"),
        ("matrix.filter.max_qc_cv", settings["filter"]["max_qc_cv"]),
    ):
        if wanted and pools < 3:
            raise InputError(
                f"{key} needs at least 3 pooled QC samples, and the sheet has {pools}. Name their "
                "group in design.qc_groups, or remove the key."
            )
    if settings["drift"]["method"] != "none" and not design.roles["run_order"]:
        raise InputError("matrix.drift needs the order of the runs. Set design.run_order.")
    normalise = settings["normalise"]
    if normalise["method"] == "gfs" and normalise["top_share"] >= normalise["scored_share"]:
        raise InputError("matrix.normalise.top_share must be below scored_share.")
    if normalise["method"] == "vsn" and settings["transform"]["method"] in ("shifted_log", "clr"):
        raise InputError(
            "matrix.normalise: vsn is a transform of its own. Set matrix.transform: log2."
        )
