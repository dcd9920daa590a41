"""Score the classifiers on held-out subjects."""

from dataclasses import replace

import numpy as np

from massmark.classification.validate import COLUMNS, cross_validate
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_json, write_records
from massmark.io.status import read_usable
from massmark.io.support import classes, why_no_classification
from massmark.job import logged
from massmark.matrix.prepare import resolve

with logged(snakemake.log):
    files, task = snakemake.input, snakemake.params.task
    raw, usable = FeatureMatrix.load(files.features), read_usable(files.samples)
    values, design = raw.values[usable], Design.load(files.design).take(usable)
    reason = why_no_classification(design) if task["classifiers"] else "no classifier is listed"
    rows = []
    if not reason:
        task["matrix"] = resolve(values, "table" in raw.notes, task["matrix"])[0]
        detected = ~np.isnan(values) & ~raw.filled[usable]
        rows = cross_validate(values, detected, replace(design, levels=classes(design)), task)
    write_records(snakemake.output.performance, COLUMNS, rows)
    write_json(snakemake.output.notes, {"skipped": reason, "classes": classes(design)})
