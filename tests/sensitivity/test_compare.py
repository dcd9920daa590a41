import numpy as np
import pytest

from massmark.io.features import FeatureMatrix
from massmark.report.sensitivity import comparison_page
from massmark.sensitivity import compare
from massmark.sensitivity.catalogue import Catalogue


def matrix(mz, times=None):
    features = {"feature": [f"mz{each}" for each in mz], "mz": mz} | (
        {"rt_s": times} if times else {}
    )
    notes = {"tolerance_by_mz": [[1], [1e-3]]} | ({"tolerance_s": 10} if times else {})
    return FeatureMatrix(np.empty(0), np.empty(0), features, [], {"align": notes})


def test_features_are_matched_one_to_one_by_position():
    catalogue = Catalogue()
    catalogue.add(matrix([1000.0, 2000.0, 2001.0]))
    assert list(catalogue.add(matrix([999.5, 1000.1, 1500, 2000.9, 2000.8])).values()) == [
        3,
        0,
        4,
        2,
        1,
    ]
    timed = Catalogue()
    timed.add(matrix([300.0, 300.1], [60, 200]))
    assert list(timed.add(matrix([300.0, 300.1], [205, 400])).values()) == [1, 2]
    assert timed.features[2]["feature"] == "mz300.1'"


def grid(size):
    """Choice a alone decides the findings, and choice b alone the score."""
    results = []
    for a, b, c in np.ndindex(2, 2, size):
        tests = {
            (f, "x"): {"log2_fc": f - 0.5 + a, "low": -1, "high": 3, "q": 0.01} for f in range(3)
        }
        found = frozenset({(0, "x"), (1 + a, "x")})
        scores = [{"classifier": "lda", "estimate": 0.7 + 0.2 * b, "low": 0.5, "high": 1}]
        choices = {"a": str(a), "b": str(b), "c": str(c)}
        results.append(compare.Result(f"{a}{b}{c}", choices, f"{a}{c}", found, tests, scores))
    catalogue = Catalogue()
    catalogue.add(matrix([1.0, 2.0, 3.0]))
    return results, {
        "sensitivity": compare.finding_rows(results, catalogue),
        "scenarios": compare.scenario_rows(results),
        "choices": compare.choice_rows(results),
    }


def test_counts_and_the_choice_that_matters():
    tables = grid(2)[1]
    assert [(r["n_significant"], r["n_same_sign"]) for r in tables["sensitivity"]] == [
        (8, 4),
        (4, 8),
        (4, 8),
    ]
    assert [list(row.values()) for row in tables["choices"]] == [
        ["a", 4, pytest.approx(2 / 3), 0],
        ["b", 4, 0, pytest.approx(0.2)],
        ["c", 4, 0, 0],
    ]


def test_the_figures_do_not_grow_with_the_scenarios():
    few, many = (comparison_page(*grid(size))["sections"][0]["figures"] for size in (100, 250))
    assert len(few) == len(many) > 4 and len(str(many)) < 1.2 * len(str(few))
