"""Compose the page of a scenario that has no feature matrix."""

from massmark.io.results import write_json
from massmark.job import Job, running
from massmark.report.brief import compose_brief
from massmark.report.shown import Shown

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    shown = Shown(task["settings"], task["notices"], task["tables"])
    write_json(snakemake.output.page, compose_brief(shown))
