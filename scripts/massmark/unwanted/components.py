"""Principal components that go with the batch (Goh & Wong 2017)."""

import numpy as np

from massmark import Settings
from massmark.numeric.components import left_vectors
from massmark.unwanted.linear import f_test, residuals
from massmark.unwanted.problem import Factors, Problem
from massmark.unwanted.rank import MOST_FACTORS
from massmark.unwanted.ruv import empirical_controls, score_on_controls

_LEVEL = 0.01
_LEAST_SHARE = 0.25


def batch_components(problem: Problem, settings: Settings) -> Factors:
    """Keep the leading components within the groups of which the batch explains much.

    Samples are scored on control features, or a component would take up the markers too.
    """
    group = np.column_stack([np.ones(len(problem.values)), problem.tested])
    within = residuals(problem.values, group)
    scores = left_vectors(within, MOST_FACTORS)[0]
    both = np.hstack([group, problem.batches[:, None] == np.arange(1, problem.batches.max() + 1)])
    share = 1 - np.sum(residuals(scores, both) ** 2, axis=0)
    chosen = np.flatnonzero((f_test(scores, both, group) < _LEVEL) & (share > _LEAST_SHARE))
    loadings = scores[:, chosen[: problem.room]].T @ within
    return score_on_controls(problem, loadings, empirical_controls(problem, loadings))
