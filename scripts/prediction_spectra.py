"""Measure a model's features in one shard of new spectra."""

from massmark.job import Job, running
from massmark.maldi.frozen import measure_new
from massmark.prediction.model import SavedModel

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    model = SavedModel.load(task["model"] or snakemake.input.model)
    measure_new(task["sources"], model.front_end_for("maldi")).save(snakemake.output.features)
