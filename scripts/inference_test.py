"""Test every feature, on its observed or its imputed values."""

import numpy as np

from massmark.inference import tables
from massmark.inference.differential import analyse
from massmark.inference.imputed import analyse_imputed
from massmark.inference.inputs import Tested
from massmark.io.results import write_json, write_rows, write_table
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    task, out = snakemake.params.task, snakemake.output
    tested = Tested.load(snakemake.input, task["min_subjects"])
    if tested.obstacle:
        write_rows(out.differential, tables.DIFFERENTIAL, [])
        write_rows(out.omnibus, tables.OMNIBUS, [])
        write_rows(out.variance, tables.VARIANCE, [])
        write_json(out.notes, {"skipped": tested.obstacle})
    else:
        model, run = tested.model, analyse_imputed if task["impute"] else analyse
        if task["moderate_by_peptides"] and "peptides" in tested.matrix.features:
            task["peptides"] = np.array(tested.matrix.features["peptides"], float)
        analysis = run(tested.values, tested.design, model, task, snakemake.threads)
        write_table(out.differential, tables.differential_table(tested.features, analysis))
        write_table(out.omnibus, tables.omnibus_table(tested.features, analysis))
        write_table(out.variance, tables.variance_table(tested.features, analysis, model))
        notes = {
            "formula": model.formula,
            "mixed": bool(model.random),
            "moderated": bool(analysis.prior_df),
            "by_peptides": "peptides" in task,
        }
        write_json(out.notes, notes)
