"""Find one run's elution peaks or ridges, and score them if the truth is known."""

import numpy as np

from massmark.job import Job, running
from massmark.lcms.detect import detect
from massmark.lcms.run import Run
from massmark.lcms.scoring import ridge_scores, trace_scores

snakemake: Job

with running(snakemake):
    run, task = Run.load(snakemake.input.centroids), snakemake.params.task
    peaks, labels = detect(run, task)
    if snakemake.input.truth and len((truth := np.load(snakemake.input.truth)).T) == len(labels):
        peaks.record["scores"] = (
            ridge_scores(truth[0], labels, run.mz, run.intensity)
            if task["infusion"]
            else trace_scores(truth[0], labels, run.intensity, truth[1] > 0)
        )
    peaks.save(snakemake.output.peaks)
