"""What the steps from profile to profile share."""

from collections.abc import Callable, Mapping

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.io.shards import map_shard
from massmark.job import Job
from massmark.maldi.survey import Survey

Step = Callable[[Array], Array]
"""Maps float32 (spectra, points) to the same shape. Each row's result is its own alone."""

Method = Callable[[Survey, Settings], Step]


def run_step(snakemake: Job, methods: Mapping[str, Method], what: str) -> None:
    """Apply the configured method to a job's shard. Centroids have no profile, and pass."""
    survey, settings = Survey.load(snakemake.input.survey), snakemake.params.task
    step: Step = np.asarray if survey.centroided else methods[settings["method"]](survey, settings)
    map_shard(snakemake.input.spectra, snakemake.output.spectra, step, what)


def odd(width: float) -> int:
    """Return the nearest odd number of points."""
    return 2 * int(width / 2) + 1
