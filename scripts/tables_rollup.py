"""Roll peptides or fragments up to proteins, if the table has any."""

from massmark.io.features import FeatureMatrix
from massmark.job import Job, running
from massmark.tables.rollup import roll_up

snakemake: Job

with running(snakemake):
    features, learned = roll_up(FeatureMatrix.load(snakemake.input.table), snakemake.params.task)
    features.save(snakemake.output.features)
    learned.save(snakemake.output.learned)
