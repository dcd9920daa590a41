"""Variance-stabilising transforms of the raw intensities. Negative intensities count as zero."""

import numpy as np

from massmark import Settings
from massmark.maldi.steps import Method, Step
from massmark.maldi.survey import Survey


def square_root(survey: Survey, settings: Settings) -> Step:
    return lambda block: np.sqrt(np.maximum(block, 0))


def shifted_log(survey: Survey, settings: Settings) -> Step:
    """log2(1 + intensity / shift), which keeps zero at zero."""
    return lambda block: np.log2(1 + np.maximum(block, 0) / np.float32(settings["shift"]))


METHODS: dict[str, Method] = {"sqrt": square_root, "shifted_log": shifted_log}
