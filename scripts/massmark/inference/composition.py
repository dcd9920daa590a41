"""Features as the parts of a whole (Sinari et al. in Datta & Mertens 2017, ch. 8)."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.errors import InputError, places_of
from massmark.inference import tables
from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.support import why_no_tests
from massmark.numeric.scale import BASES, looks_logged, positive_log2


def log_ratios(logs: Array) -> Array:
    """Return centred log-ratios. A missing part becomes half of its smallest value in any sample."""
    complete = np.where(np.isnan(logs), np.fmin.reduce(logs, axis=0) - 1, logs)
    return complete - complete.mean(axis=1, keepdims=True)


def biplot(ratios: Array) -> tuple[Array, Array, Array]:
    """Return (rows, 2) and (parts, 2) coordinates of unit length, and the SD along every component.

    The form biplot scales the rows by the SDs, and the covariance biplot the parts.
    """
    rows, sizes, parts = np.linalg.svd(ratios - ratios.mean(axis=0), full_matrices=False)
    signs = np.sign(parts[[0, 1], np.abs(parts[:2]).argmax(axis=1)])
    return rows[:, :2] * signs, parts[:2].T * signs, sizes / np.sqrt(len(ratios) - 1)


def analyse_composition(
    raw: FeatureMatrix, usable: Array, design: Design, settings: Settings
) -> dict[str, Any]:
    """Return the tables of the subjects, the parts, and each part's regression on the design."""
    names, rows, logged = (
        raw.features["feature"],
        usable & design.testable,
        settings["already_logged"],
    )
    if logged == "auto":
        logged = "log2" if "table" in raw.notes and looks_logged(raw.values) else "no"
    logs = (
        positive_log2(raw.values[rows])
        if logged == "no"
        else raw.values[rows] * np.log2(BASES[logged])
    )
    chosen = places_of(settings["parts"], names, "composition.parts") or list(range(len(names)))
    chosen, design = (
        [each for each in chosen if not np.isnan(logs[:, each]).all()],
        design.take(rows),
    )
    first = np.unique(design.units, return_index=True)[1]
    if min(len(chosen), len(first)) < 3:
        raise InputError(
            "a composition needs three parts with values, and three subjects. Check composition.parts."
        )
    ratios, names = log_ratios(logs[:, chosen]), [names[each] for each in chosen]
    scores, loadings, sds = biplot(group_means(ratios, design.units, len(first)))
    scores *= np.sqrt(len(first) - 1)
    specimens, tests = design.take(first), tables.stack(tables.DIFFERENTIAL, [])
    if not why_no_tests(design, settings["min_subjects"]):
        tests = tables.differential_table(
            names, analyse(ratios, design, build_model(design), settings | {"moderate": False})
        )
    return {
        "subjects": {"subject": specimens.subject, "group": specimens.group}
        | _coordinates(scores * sds[:2], scores),
        "parts": {"feature": names, "replaced_share": np.isnan(logs[:, chosen]).mean(axis=0)}
        | _coordinates(loadings, loadings * sds[:2]),
        "components": {"component": np.arange(len(sds)) + 1, "variance": sds**2},
        "regression": tests,
    }


def _coordinates(form: Array, covariance: Array) -> dict[str, Array]:
    kinds = {"form": form, "covariance": covariance}
    return {
        f"{kind}_{axis + 1}": values[:, axis] for kind, values in kinds.items() for axis in (0, 1)
    }
