# The plan of the run, and what all rules share.

import re

from snakemake.exceptions import WorkflowError

from massmark.errors import InputError
from massmark.study.code import code_digest
from massmark.study.graph import SHARD_PATTERN
from massmark.study.plan import RESULTS, Plan
from massmark.study.scenarios import with_example


def make_plan():
    """Check the study. Only a run that names no config and no sheet gets the example."""
    is_example = not workflow.configfiles and not {"samples", "prediction"} & set(config)
    try:
        return Plan(with_example(config) if is_example else config, workflow.is_main_process)
    except InputError as error:
        named = ", ".join(Path(path).name for path in dict.fromkeys(workflow.configfiles))
        raise WorkflowError(f"massmark{f' ({named})' if named else ''}: {error}") from None


def growing(first):
    """Return a resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


plan = make_plan()
need, task = plan.graph.need, plan.graph.task


wildcard_constraints:
    key="[0-9a-f]{12}",
    shard=SHARD_PATTERN,
    scenario="|".join(map(re.escape, plan.scenarios)),
    name="|".join(map(re.escape, RESULTS)),
