"""Simulated cohorts for the classifiers."""

import numpy as np

from massmark.classification.cohort import Cohort
from massmark.classification.summarise import summarise
from massmark.classification.validate import run_split
from massmark.io.features import FeatureMatrix
from studies import design_of, settings


def simulate_cohort(seed, n=12, size=60, effect=0.0, classes=2, repeats=3, missing=0.1):
    """Return raw values and the sheet's columns. The first five features are markers."""
    rng = np.random.default_rng(seed)
    subject = np.repeat(np.arange(classes * n), repeats)
    logs = rng.normal(0, 1, (classes * n, size))[subject] + rng.normal(0, 0.3, (len(subject), size))
    logs[:, :5] += effect * (subject // n)[:, None] * [1, -1, 1, -1, 1]
    values = np.where(rng.random(logs.shape) < missing, np.nan, 2 ** (20 + logs))
    return values, {"g": subject // n, "m": subject, "b": subject % 3}


def raw_matrix(values):
    names = {"feature": [f"f{index}" for index in range(values.shape[1])]}
    records = [{} for _ in values]
    return FeatureMatrix(values, np.zeros(values.shape, bool), names, records, {"table": {}})


def cohort_of(values, columns, roles=None, matrix=None, unwanted="none", **classification):
    design = design_of(columns, **(roles or {"group": "g", "subject": "m"}))
    whole = settings(matrix=matrix or {}, unwanted=unwanted, classification=classification)
    chosen = whole["classification"] | {key: whole[key] for key in ("matrix", "unwanted", "seed")}
    return Cohort.of(raw_matrix(values), np.ones(len(values), bool), design, chosen)


def validate(cohort, count, protocol="splits", permutations=()):
    """Return the result tables of `count` splits."""
    splits = [run_split(cohort, number, protocol) for number in range(count)]
    return summarise(cohort, splits, list(permutations))[0]


def estimate(tables, metric, column="estimate"):
    return next(row[column] for row in tables["performance"] if row["metric"] == metric)
