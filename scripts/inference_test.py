"""Test every feature."""

import numpy as np

from massmark.inference import tables
from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_json, write_rows, write_table
from massmark.io.support import why_no_tests
from massmark.job import logged

with logged(snakemake.log):
    task, out = snakemake.params.task, snakemake.output
    matrix, design = FeatureMatrix.load(snakemake.input.matrix), Design.load(snakemake.input.design)
    rows = design.testable & ~np.isnan(matrix.values).all(axis=1)
    design, names = design.take(rows), matrix.features["feature"]
    if reason := why_no_tests(design, task["min_subjects"]):
        write_rows(out.differential, tables.DIFFERENTIAL, [])
        write_rows(out.omnibus, tables.OMNIBUS, [])
        write_rows(out.variance, tables.VARIANCE, [])
        write_json(out.notes, {"skipped": reason})
    else:
        model = build_model(design)
        analysis = analyse(matrix.values[rows], design, model, task, snakemake.threads)
        write_table(out.differential, tables.differential_table(names, analysis))
        write_table(out.omnibus, tables.omnibus_table(names, analysis))
        write_table(out.variance, tables.variance_table(names, analysis, model))
        write_json(out.notes, {"formula": model.formula, "moderated": bool(analysis.prior_df)})
