"""The record from which a run can be checked and repeated."""

import platform
from importlib import metadata
from typing import Any

from massmark import Settings, __version__
from massmark.io.checksum import checksum
from massmark.io.features import FeatureMatrix

FORMAT_VERSION = 1
"""Of the files under results/."""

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


def describe_run(settings: dict[str, Settings], features: list[str]) -> dict[str, Any]:
    """`features` are the files of the scenarios' feature matrices, which list what was read."""
    inputs = {each["samples"]: checksum(each["samples"]) for each in settings.values()}
    for matrix in map(FeatureMatrix.load, dict.fromkeys(features)):
        for record in [matrix.notes.get("table", {}), *matrix.samples]:
            inputs |= record.get("sha256", {})
    return {
        "format_version": FORMAT_VERSION,
        "versions": _versions(),
        "settings": settings,
        "input_sha256": inputs,
    }
