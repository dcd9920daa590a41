"""Measure a model's features in one shard of new raw files."""

from massmark.job import Job, running
from massmark.prediction.model import SavedModel

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    frozen = SavedModel.load(task["model"] or snakemake.input.model).front_end_for("raw files")
    if frozen["kind"] == "lcms":
        from massmark.lcms.frozen import measure_new as measure_runs

        measure_runs(task["sources"], frozen).save(snakemake.output.features)
    else:
        from massmark.maldi.frozen import measure_new

        measure_new(task["sources"], frozen).save(snakemake.output.features)
