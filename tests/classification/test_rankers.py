import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.stats import f_oneway

from massmark.classification import pareto
from massmark.classification.forward import forward_path
from massmark.classification.metrics import auc
from massmark.classification.rankers import RANKERS, fisher, rank


def test_the_pareto_example_of_the_thesis():
    assert pareto.strength(np.array([[2], [3]])) == pytest.approx(5 / 12)


@given(arrays(np.int64, (3, 12), elements=st.integers(0, 4)), st.booleans())
def test_fronts_equal_the_definition(scores, pairwise):
    views = [[0, 1], [0, 2], [1, 2]] if pairwise else [[0, 1, 2]]
    left, expected = set(range(12)), np.zeros(12, int)

    def dominates(one, other):
        return (one >= other).all() and (one > other).any()

    while left:
        front = {
            j
            for j in left
            for view in views
            if not any(dominates(scores[view, k], scores[view, j]) for k in left)
        }
        expected[list(front)], left = expected.max() + 1, left - front
    assert (pareto.fronts(scores, pairwise) == expected).all()


def test_the_fisher_score_is_proportional_to_anovas_f():
    x, y = np.random.default_rng(0).normal(size=(30, 8)), np.arange(30) % 3
    expected = f_oneway(*(x[y == k] for k in range(3))).statistic
    np.testing.assert_allclose(fisher(x, y, None, None) * 27 / 2, expected)


def test_the_ranking_simulation_of_the_thesis():
    """Stanford 2015, section 5.6.4: 25 of 1,000 features differ, and every class has its own SD."""
    y, true = np.repeat([0, 1, 2], [60, 50, 40]), np.arange(1000) >= 975
    areas = {name: [] for name in ("fisher", "forest", "pareto", "pareto_pairwise")}
    for seed in range(6):
        rng = np.random.default_rng(seed)
        means, sds = rng.uniform(-0.5, 0.5, (3, 1000)) * true, rng.uniform(0.5, 1.5, (3, 1000))
        x = rng.normal(means[y], sds[y])
        for name, found in areas.items():
            found.append(auc(-np.argsort(rank(name, x, y, np.arange(150), rng)), true))
    mean = {name: np.mean(found) for name, found in areas.items()}
    assert min(mean["pareto"], mean["pareto_pairwise"]) >= max(mean["forest"], 0.8)
    # The thesis finds the Fisher score worst. It is the F statistic, and these data suit it.
    assert mean["fisher"] > 0.83 and mean["forest"] > 0.6


@pytest.mark.parametrize("name", RANKERS)
def test_every_ranker_finds_clear_markers(name):
    rng, y = np.random.default_rng(1), np.arange(80) % 2
    x = rng.normal(size=(80, 30)) + 1.5 * np.outer(y, np.isin(np.arange(30), [7, 20]))
    order = rank(name, x, y, np.arange(80), rng)
    assert sorted(order) == list(range(30)) and {7, 20} <= set(order[:8])


def test_forward_selection_equals_refitting_every_candidate():
    rng = np.random.default_rng(2)
    x, new = rng.normal(size=(40, 15)) + rng.normal(size=(40, 1)), rng.normal(size=(5, 15))
    y, chosen = x[:, 3] - x[:, 9] + rng.normal(size=40), []

    def fit(columns):
        return np.linalg.lstsq(np.column_stack([np.ones(40), x[:, columns]]), y, rcond=None)

    for _ in range(4):
        others = [j for j in range(15) if j not in chosen]
        chosen.append(min(others, key=lambda j: fit([*chosen, j])[1][0]))
    ours, predictions = forward_path(x, y, new, 4)
    assert ours == chosen
    np.testing.assert_allclose(
        predictions[-1], np.column_stack([np.ones(5), new[:, chosen]]) @ fit(chosen)[0]
    )
