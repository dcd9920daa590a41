"""Record the settings, versions and input checksums."""

from massmark.io.results import write_json
from massmark.job import Job, running
from massmark.report.provenance import describe_run

snakemake: Job

with running(snakemake):
    record = describe_run(dict(snakemake.params.settings), snakemake.input.features)
    write_json(snakemake.output.provenance, record, indent=1)
