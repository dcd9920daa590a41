"""Stop early if too many spectra cannot be read."""

from massmark.io.results import read_json, write_json
from massmark.job import Job, running
from massmark.qc.judge import check_share

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    records = [record for path in snakemake.input.records for record in read_json(path)]
    pairs = zip(task["samples"], records, strict=True)
    reasons = {sample: record["error"] for sample, record in pairs if "error" in record}
    check_share(reasons, len(records), task["max_excluded_share"])
    write_json(snakemake.output.unreadable, reasons)
