"""Give every sample its status."""

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_records
from massmark.job import Job, running
from massmark.qc.judge import COLUMNS, judge_samples

snakemake: Job

with running(snakemake):
    raw, design = FeatureMatrix.load(snakemake.input.features), Design.load(snakemake.input.design)
    write_records(
        snakemake.output.samples, COLUMNS, judge_samples(raw, design, snakemake.params.task)
    )
