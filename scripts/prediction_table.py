"""Read a model's features from a table of new samples."""

from dataclasses import replace

import numpy as np

from massmark.job import Job, running
from massmark.prediction.model import SavedModel
from massmark.tables.read import read_table, with_features
from massmark.tables.rollup import Rollup

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    model = SavedModel.load(task["model"] or snakemake.input.model)
    frozen = model.front_end_for("table")
    settings, rollup = frozen["settings"] | {"table": task["table"]}, Rollup(**frozen["rollup"])
    raw = read_table(task["samples"], task["sheet_columns"], settings)
    raw = with_features(raw, rollup.items or model.features, task["table"])
    if rollup.items:
        values = rollup.apply(raw.values)
        raw = replace(raw, values=values, filled=np.zeros(values.shape, bool))
    raw.save(snakemake.output.features)
