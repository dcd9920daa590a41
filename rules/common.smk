# The plan of the run, and what all rules share.

import re

from snakemake.exceptions import WorkflowError

from massmark.errors import InputError
from massmark.job import faults
from massmark.study.code import code_digest
from massmark.study.comparison import compared_files
from massmark.study.config_file import as_written
from massmark.study.graph import SHARD_PATTERN
from massmark.study.lock import hold_lock
from massmark.study.plan import Plan
from massmark.study.results import RESULTS
from massmark.study.scenarios import with_example


def make_plan():
    """Check the study. Only a run that names no config and no sheet gets the example."""
    is_example = not workflow.configfiles and not {
        "samples",
        "prediction",
        "planning",
        "isotopes",
    } & set(config)
    try:
        given = with_example(config) if is_example else as_written(config, workflow.configfiles)
        return Plan(given, workflow.is_main_process)
    except InputError as error:
        named = ", ".join(Path(path).name for path in dict.fromkeys(workflow.configfiles))
        raise WorkflowError(f"massmark{f' ({named})' if named else ''}: {error}") from None


def input_gb(wildcards, input):
    """Raw files are no inputs to Snakemake, so the plan knows their size."""
    node = plan.graph.nodes.get(wildcards.get("key"))
    extra = node.extra(wildcards.get("shard")) if node and node.extra else {}
    return (input.size_mb + extra.get("raw_mb", 0)) / 1000


def growing(first, per_gb=0):
    """Return a resource that follows the size of the input, and doubles with each retry."""

    def resource(wildcards, input, attempt):
        more = per_gb * input_gb(wildcards, input) if per_gb else 0
        return round((first + more) * 2 ** (attempt - 1))

    return resource


def threads_by_size(wildcards):
    """One thread for each 200 samples, and at most 8."""
    design = plan.graph.nodes[wildcards.key].upstream["design"].extra(None)["design"]
    return min(1 + len(design["samples"]) // 200, 8)


def spectra_file(path):
    return path if plan.keeps_spectra else temp(path)


plan = make_plan()
need, task = plan.graph.need, plan.graph.task


wildcard_constraints:
    key="[0-9a-f]{12}",
    shard=SHARD_PATTERN,
    scenario="|".join(map(re.escape, plan.scenarios)),
    name="|".join(map(re.escape, RESULTS)),


onstart:
    try:
        hold_lock()
    except InputError as error:
        raise WorkflowError(f"massmark: {error}") from None


onerror:
    # Said again, since it has scrolled away, or was said on another node.
    for path in [log] if isinstance(log, str) else log:
        for fault in faults(Path(path).read_text(encoding="utf-8", errors="replace")):
            print(f"\n{fault}", file=sys.stderr)
