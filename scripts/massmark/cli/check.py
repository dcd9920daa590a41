"""Validating a study: all that a run checks up front, and a look at the data."""

from contextlib import chdir
from pathlib import Path

from massmark.errors import InputError, count, listing
from massmark.io.support import subjects_by_level
from massmark.study.config_file import read_configs
from massmark.study.plan import Plan


def check_study(configs: list[Path], directory: Path) -> list[str]:
    """Return what the user should know."""
    config = read_configs(configs)
    with chdir(directory):
        plan, lines = Plan(config), []
        for study in plan.studies.values():
            design = study.design
            groups = listing(f"{level} {n}" for level, n in subjects_by_level(design).items())
            lines += [
                f"{count(len(design.samples), 'sample')}. Subjects: {groups}.",
                *study.notices,
            ]
        for node in plan.graph.nodes.values():
            if node.step == "table":
                from massmark.tables.read import read_table

                table = read_table(
                    node.settings["samples"], node.settings["sheet_columns"], node.settings
                )
                notes = table.notes["table"]
                lines += [
                    f"{notes.get('format', 'Plain table')}: {count(table.values.shape[1], 'row')}."
                ]
                lines += notes["notices"]
            elif node.step == "run" and node.extra:
                from massmark.lcms.reading import read_run

                record = read_run(node.extra(node.shards[0])["sources"][0], node.settings).record
                if "error" in record:
                    raise InputError(record["error"])
                lines.append(f"The first run has {count(record['scans'], 'MS1 scan')}.")
            elif node.step == "survey" and node.extra and "simulation" not in node.upstream:
                from massmark.maldi.sources import read_some

                lines.append(
                    f"Spectra read as a trial: {len(read_some(node.extra(None)['sources']))}."
                )
    return [*dict.fromkeys(lines), f"Ready to run {count(len(plan.scenarios), 'scenario')}."]
