"""List how well each simulated run's traces were found."""

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_rows
from massmark.job import Job, running

snakemake: Job

with running(snakemake):
    samples = Design.load(snakemake.input.design).samples
    records = zip(samples, FeatureMatrix.load(snakemake.input.features).samples, strict=True)
    rows = [
        (sample, *score) for sample, record in records for score in record.get("scores", {}).items()
    ]
    write_rows(snakemake.output.scores, ("sample", "metric", "value"), rows)
