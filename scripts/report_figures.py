"""Save one scenario's figures as SVG."""

from pathlib import Path

from massmark.io.results import read_json
from massmark.job import Job, running
from massmark.report.render import save_figures

snakemake: Job

with running(snakemake):
    save_figures(read_json(snakemake.input.page), Path(snakemake.output.figures))
