"""Checking that the design can support what the config asks for."""

from massmark import Settings
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.support import why_no_classification, why_no_tests
from massmark.study.scenarios import Scenario

MOST_CYCLIC_SPECTRA = 300


def check_requests(scenario: Scenario, design: Design) -> None:
    """Refuse what was asked for and cannot be done. A mere default is skipped later, with a reason."""
    settings = scenario.settings
    obstacles = {
        "inference": why_no_tests(design, settings["inference"]["min_subjects"]),
        "classification": settings["classification"]["classifiers"]
        and why_no_classification(design),
    }
    for section, obstacle in obstacles.items():
        if obstacle and scenario.given.get(section):
            raise InputError(
                f"the config asks for {section}, but {obstacle}. Add subjects, check 'design', or "
                f"remove the section '{section}'."
            )
    _check_matrix(settings["matrix"], design)
    if settings["input"]["kind"] == "maldi":
        _check_maldi(settings["maldi"], len(design.samples))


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
    pools = int(design.is_qc.sum())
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
