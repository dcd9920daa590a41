"""Read a model's features from a table of new samples."""

from massmark.job import Job, logged
from massmark.prediction.model import SavedModel
from massmark.tables.read import read_table, with_features

snakemake: Job

with logged(snakemake.log):
    task = snakemake.params.task
    model = SavedModel.load(task["model"] or snakemake.input.model)
    settings = model.front_end_for("table")["settings"] | {"table": task["table"]}
    raw = read_table(task["samples"], task["sheet_columns"], settings)
    with_features(raw, model.features, task["table"]).save(snakemake.output.features)
