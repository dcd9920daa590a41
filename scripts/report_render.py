"""Write the report of all scenarios."""

from pathlib import Path

from massmark.io.results import read_json
from massmark.io.settings import flatten
from massmark.job import Job, running
from massmark.report.render import render_report

snakemake: Job

with running(snakemake):
    changes = {name: flatten(changed) for name, changed in snakemake.params.changes}
    pages = dict(zip(changes, map(read_json, snakemake.input.pages), strict=True))
    for comparison in map(read_json, snakemake.input.comparison):
        first = next(iter(pages.values()))
        first["findings"] += comparison["findings"]
        first["sections"][1:1] = comparison["sections"]
    Path(snakemake.output.report).write_text(render_report(pages, changes), encoding="utf-8")
