"""Small studies for the tests to work on."""

import csv

import numpy as np

from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.study.contrasts import resolve_contrasts
from massmark.study.design import read_design
from massmark.study.schema import complete, expand, load_schema
from massmark.study.sheet import Sheet


def settings(**given):
    """Return complete settings."""
    return complete(expand(given, load_schema()), load_schema())


def design_of(columns, **roles):
    """Return the design of a sheet with these columns."""
    size = len(next(iter(columns.values())))
    cells = {"sample": [f"s{row}" for row in range(size)]}
    cells |= {name: [str(cell) for cell in values] for name, values in columns.items()}
    sheet = Sheet("samples.tsv", cells, list(range(2, size + 2)))
    return read_design(sheet, settings(design=roles)["design"])[0]


def read_tsv(path):
    with open(path, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def nested_values(design, n_features, sds, rng, missing=0.2, unevenness=0.3):
    """Return null log2 values with an SD for each level of the design, and then the residual's."""
    levels = [*design.nesting().values(), np.arange(len(design.samples))]
    scales = np.exp(unevenness * rng.standard_normal(n_features))
    values = rng.normal(20, 2, n_features) + scales * sum(
        sd * rng.standard_normal((level.max() + 1, n_features))[level]
        for level, sd in zip(levels, sds, strict=True)
    )
    return np.where(rng.random(values.shape) < missing, np.nan, values)


def run_tests(values, design, **inference):
    """Return the analysis of every feature, by the design's own model."""
    chosen = settings(inference=inference)["inference"]
    chosen["contrasts"] = list(resolve_contrasts(design, chosen).items())
    return analyse(values, design, build_model(design), chosen)
