"""Write the report of all scenarios."""

from pathlib import Path

from massmark.io.results import read_json
from massmark.job import Job, logged
from massmark.report.methods import flatten
from massmark.report.render import render_report

snakemake: Job

with logged(snakemake.log):
    changes = {name: flatten(changed) for name, changed in snakemake.params.changes}
    pages = dict(zip(changes, map(read_json, snakemake.input.pages), strict=True))
    Path(snakemake.output.report).write_text(render_report(pages, changes), encoding="utf-8")
