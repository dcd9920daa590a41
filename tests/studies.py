"""Small studies for the tests to work on."""

import csv

import numpy as np

from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.study.contrasts import resolve_contrasts
from massmark.study.design import read_design
from massmark.study.formula import with_formula
from massmark.study.schema import complete, expand, load_schema
from massmark.study.sheet import Sheet


def settings(**given):
    """Return complete settings."""
    return complete(expand(given, load_schema()), load_schema())


def design_of(columns, formula=None, **roles):
    """Return the design of a sheet with these columns."""
    size = len(next(iter(columns.values())))
    cells = {"sample": [f"s{row}" for row in range(size)]}
    cells |= {name: [str(cell) for cell in values] for name, values in columns.items()}
    sheet = Sheet("samples.tsv", cells, list(range(2, size + 2)))
    design = read_design(sheet, settings(design=roles)["design"])[0]
    return with_formula(design, sheet, formula) if formula else design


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


def inference_settings(design, **inference):
    chosen = settings(inference=inference)["inference"]
    return chosen | {"contrasts": list(resolve_contrasts(design, chosen).items())}


def run_tests(values, design, factors=None, **inference):
    """Return the analysis of every feature, by the design's own model."""
    model = build_model(design) if factors is None else build_model(design).adjusted_for(factors)
    return analyse(values, design, model, inference_settings(design, **inference))


def batched_study(seed, repeats=2, known=False, crossing=0.2, n=12, size=400):
    """Return log2 values with a batch that goes with the group, their design, and the true markers.

    `crossing` is the share of rows that are measured in the other batch than their subject's.
    """
    rng = np.random.default_rng(seed)
    subject = np.repeat(np.arange(2 * n), repeats)
    group = subject // n
    batch = ((subject % n < n // 4) ^ (group == 1)) ^ (rng.random(len(subject)) < crossing)
    markers = np.arange(size) < size // 10
    noise = rng.normal(0, 0.4, (2 * n, size))[subject] + rng.normal(0, 0.3, (len(subject), size))
    values = rng.normal(20, 2, size) + noise * np.exp(rng.normal(0, 0.25, size))
    values += np.outer(group, markers * rng.choice([-1, 1], size)) + np.outer(
        batch, rng.normal(0, 0.8, size)
    )
    values[rng.random(values.shape) < 0.1] = np.nan
    roles = {"group": "g", "subject": "m", "batch": "b" if known else None}
    return values, design_of({"g": group, "m": subject, "b": batch}, **roles), markers
