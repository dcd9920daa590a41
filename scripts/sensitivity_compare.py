"""Compare the findings and the classifiers of all scenarios."""

from massmark.io.results import write_json, write_records
from massmark.job import Job, running
from massmark.report.sensitivity import comparison_page
from massmark.sensitivity import compare

snakemake: Job

with running(snakemake):
    results, catalogue = compare.load_results(snakemake.params.task["scenarios"])
    tables = {
        "sensitivity": compare.finding_rows(results, catalogue),
        "scenarios": compare.scenario_rows(results),
        "choices": compare.choice_rows(results),
    }
    for name, rows in tables.items():
        write_records(snakemake.output[name], compare.COLUMNS[name], rows)
    write_json(snakemake.output.page, comparison_page(results, tables))
