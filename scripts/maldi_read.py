"""Read one shard of spectra onto the grid."""

from massmark.io.results import write_json
from massmark.io.shards import shard_writer
from massmark.job import Job, running
from massmark.maldi.read import read_shard
from massmark.maldi.survey import Survey
from massmark.study.graph import shard_rows

snakemake: Job

with running(snakemake):
    survey, rows = Survey.load(snakemake.input.survey), shard_rows(snakemake.wildcards.shard)
    task = snakemake.params.task | {"first_row": rows.start}
    with shard_writer(snakemake.output.spectra, len(rows), len(survey.mz)) as write:
        records, centroids = read_shard(task, survey, write)
    write_json(snakemake.output.records, records)
    centroids.save(snakemake.output.centroids)
