"""Collect what the report shows of the runs."""

from massmark.io.features import FeatureMatrix
from massmark.io.results import read_records, write_json
from massmark.job import Job, running
from massmark.lcms.chromatograms import describe_run
from massmark.lcms.cohort import Targets
from massmark.lcms.retention import Warps
from massmark.lcms.run import Run

snakemake: Job

with running(snakemake):
    files = snakemake.input
    targets, warps = Targets.load(files.targets), Warps.load(files.warps)
    best = [row["feature"] for row in read_records(files.candidates)[:6]]
    traces = list(map(FeatureMatrix.load(files.traces).features["feature"].index, best))
    runs = ((row, Run.load(files.centroids[row])) for row in snakemake.params.task["rows"])
    drawn = [describe_run(run, row, targets, warps, traces) for row, run in runs if len(run.mz)]
    write_json(snakemake.output.drawn, {"features": best, "runs": drawn})
