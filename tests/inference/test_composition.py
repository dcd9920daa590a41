import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

from cohorts import raw_matrix
from massmark.inference.composition import analyse_composition, log_ratios
from studies import design_of, inference_settings

GROUP = np.arange(20) % 2
LOGS = np.random.default_rng(0).normal(20, [0.3, 0.6, 1], (20, 3)) + np.outer(GROUP, [1, 0, 0])


def analysed(logs):
    design = design_of({"g": GROUP}, group="g")
    given = inference_settings(design) | {"parts": [], "already_logged": "no"}
    return analyse_composition(raw_matrix(2**logs), np.ones(20, bool), design, given)


def points(table, kind):
    return np.column_stack([table[f"{kind}_1"], table[f"{kind}_2"]])


def test_the_biplots_of_three_parts_are_exact():
    tables, ratios = analysed(LOGS), LOGS[:, [0, 0, 1]] - LOGS[:, [1, 2, 2]]
    assert pdist(points(tables["subjects"], "form")) == pytest.approx(pdist(ratios) / np.sqrt(3))
    assert pdist(points(tables["parts"], "covariance")) == pytest.approx(ratios.std(axis=0, ddof=1))


def test_the_regression_is_a_t_test_of_log_ratios_whatever_the_totals():
    expected = stats.ttest_ind(
        *((LOGS - LOGS.mean(axis=1, keepdims=True))[k == GROUP] for k in (0, 1))
    )
    scaled = LOGS + np.random.default_rng(1).normal(0, 3, (20, 1))
    assert list(analysed(scaled)["regression"]["p"]) == pytest.approx(expected.pvalue)


def test_a_zero_becomes_half_of_the_parts_least_value():
    assert log_ratios(np.array([[3, 1.0], [np.nan, 6]]))[1].tolist() == [-2, 2]
