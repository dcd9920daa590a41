"""Fit the final model to all subjects, and save it with its front end."""

from massmark.classification.cohort import Cohort
from massmark.io.features import FeatureMatrix
from massmark.job import Job, running
from massmark.maldi.frozen import freeze
from massmark.maldi.normalise import Reference
from massmark.maldi.survey import Survey
from massmark.prediction.model import SavedModel, save_no_model
from massmark.tables.rollup import Rollup

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    cohort, raw = Cohort.load(files, task), FeatureMatrix.load(files.features)
    if files.survey:
        reference = Reference.load(files.reference) if files.reference else None
        remeasured = task["remeasure"] or task["maldi"]["fill"]["method"] != "none"
        front_end = freeze(raw, Survey.load(files.survey), reference, task["maldi"], remeasured)
    elif files.targets:
        from massmark.lcms.cohort import Targets

        front_end = {
            "kind": "lcms",
            "settings": task["lcms"],
            "targets": vars(Targets.load(files.targets)),
        }
    else:
        front_end = {"kind": "table", "settings": raw.notes["table"]["settings"]}
        front_end["rollup"] = vars(Rollup.load(files.rollup))
    if cohort.obstacle:
        save_no_model(snakemake.output.model, cohort.obstacle)
    else:
        SavedModel.train(cohort, front_end).save(snakemake.output.model)
