"""Turn one scenario's results into the text, figures and tables of its page."""

from massmark.io.results import write_json
from massmark.job import Job, running
from massmark.report.outcome import Outcome
from massmark.report.page import compose_page

snakemake: Job

with running(snakemake):
    outcome = Outcome.load(snakemake.input, snakemake.params.task)
    write_json(snakemake.output.page, compose_page(outcome))
