"""The record from which a run can be checked and repeated."""

import os
import platform
from importlib import metadata
from typing import Any

from massmark import Settings, __version__
from massmark.io.checksum import checksum
from massmark.io.features import FeatureMatrix
from massmark.io.settings import flatten

FORMAT_VERSION = 1
"""Of the files under results/."""

_FILE_KEYS = (
    *("samples", "simulate.fasta", "complexes.file", "mapdia.network"),
    *("prediction.samples", "prediction.table", "prediction.model"),
    *("planning.randomise.subjects", "planning.power.pilot", "planning.layout.sheet"),
    *("isotopes.envelopes", "isotopes.model.patterns"),
)
_PACKAGES = (
    "snakemake",
    "numpy",
    "scipy",
    "numba",
    "scikit-learn",
    "pyarrow",
    "pybaselines",
    "openpyxl",
    "jinja2",
    "vl-convert-python",
)


def _versions() -> dict[str, str]:
    versions = {"massmark": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue  # in another stage's environment, whose file pins it
    return versions


def _named_files(settings: Settings) -> list[str]:
    """Return the files that the config names, apart from the study's raw data."""
    flat = flatten(settings)
    paths = [
        path for key, path in flat.items() if key in _FILE_KEYS or key.startswith("blocks.sources.")
    ]
    paths = [
        os.path.join(each, "matrix.tsv") if os.path.isdir(each) else each for each in paths if each
    ]
    return list(filter(os.path.isfile, paths))


def describe_run(settings: dict[str, Settings], features: list[str]) -> dict[str, Any]:
    """`features` are the files of the scenarios' feature matrices, which list what was read."""
    named = dict.fromkeys(path for each in settings.values() for path in _named_files(each))
    inputs = {path: checksum(path) for path in named}
    for matrix in map(FeatureMatrix.load, dict.fromkeys(features)):
        for record in [matrix.notes.get("table", {}), *matrix.samples]:
            inputs |= record.get("sha256", {})
    return {
        "format_version": FORMAT_VERSION,
        "versions": _versions(),
        "settings": settings,
        "input_sha256": inputs,
    }
