"""Predict the new subjects."""

import numpy as np

from massmark.io.features import FeatureMatrix
from massmark.io.results import write_records
from massmark.job import Job, running
from massmark.prediction.model import SavedModel
from massmark.prediction.predict import headings, new_design, predict

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    model = SavedModel.load(task["model"] or snakemake.input.model)
    parts = [FeatureMatrix.load(path) for path in snakemake.input.measured]
    values, filled = (
        np.vstack([getattr(part, name) for part in parts]) for name in ("values", "filled")
    )
    raw = FeatureMatrix(
        values, filled, {}, [record for part in parts for record in part.samples], {}
    )
    design = new_design(task["samples"], task["columns"], model, task["subject"])
    write_records(snakemake.output.predictions, headings(model), predict(model, raw, design, task))
