"""Correct the retention times, and match the peaks of all runs."""

from massmark.job import Job, running
from massmark.lcms.cohort import build_features
from massmark.lcms.peaklist import Peaks

snakemake: Job

with running(snakemake):
    runs = [Peaks.load(path) for path in snakemake.input.peaks]
    traces, targets, warps = build_features(runs, snakemake.params.task)
    traces.save(snakemake.output.traces)
    targets.save(snakemake.output.targets)
    warps.save(snakemake.output.warps)
