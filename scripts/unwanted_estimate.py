"""Estimate unwanted variation, and write the matrix without it."""

from dataclasses import replace

import numpy as np

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_json, write_matrix, write_table
from massmark.job import Job, running
from massmark.unwanted.correction import fit_correction
from massmark.unwanted.diagnostics import describe

snakemake: Job

with running(snakemake):
    task, out = snakemake.params.task, snakemake.output
    matrix, everyone = (
        FeatureMatrix.load(snakemake.input.matrix),
        Design.load(snakemake.input.design),
    )
    rows, names = np.sum(~np.isnan(matrix.values), axis=1) > 0, matrix.features["feature"]
    design, before = everyone.take(rows), matrix.values[rows]
    _, scores, after = fit_correction(before, design, names, task)
    factors, corrected = np.full((len(rows), scores.shape[1]), np.nan), matrix.values.copy()
    factors[rows], corrected[rows] = scores, after
    np.save(out.factors, factors)
    replace(matrix, values=corrected).save(out.corrected)
    columns = {f"W{number}": column for number, column in enumerate(factors.T, 1)}
    write_table(out.factor_table, {"sample": everyone.samples} | columns)
    write_matrix(out.corrected_table, names, everyone.samples, corrected)
    stages = {"before": describe(before, design), "after": describe(after, design)}
    write_json(out.notes, {"factors": scores.shape[1], "rows": np.flatnonzero(rows)} | stages)
