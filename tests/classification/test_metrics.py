import numpy as np
import pytest
from sklearn import metrics

from cohorts import cohort_of, estimate, simulate_cohort, validate
from massmark.classification.metrics import score, with_intervals


@pytest.mark.parametrize("count", [2, 4])
def test_scores_equal_scikit_learns(count):
    rng = np.random.default_rng(count)
    truth, p = (
        rng.integers(count, size=70),
        rng.dirichlet(np.ones(count), 10)[rng.integers(10, size=70)],
    )
    ours, called = score(p, truth), p.argmax(axis=1)
    given, average = (p[:, 1], "binary") if count == 2 else (p, "macro")
    expected = {
        "accuracy": metrics.accuracy_score(truth, called),
        "balanced_accuracy": metrics.balanced_accuracy_score(truth, called),
        "sensitivity": metrics.recall_score(truth, called, average=average),
        "auc": metrics.roc_auc_score(truth, given, multi_class="ovr"),
        "brier": metrics.brier_score_loss(truth, given, scale_by_half=True),
    }
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


def test_a_perfect_score_in_a_small_study_keeps_a_wide_interval():
    truth = np.arange(10) % 2
    assert with_intervals(np.eye(2)[truth], truth, np.arange(10), 0)["accuracy"] == pytest.approx(
        (1, 0.722, 1), abs=1e-3
    )


def test_intervals_cover_chance_on_noise_and_do_not_shrink_with_more_splits():
    def interval(seed, splits):
        tables = validate(cohort_of(*simulate_cohort(seed, n=15, size=40, repeats=1)), splits)
        return estimate(tables, "auc", "low"), estimate(tables, "auc", "high")

    assert np.mean([low < 0.5 < high for low, high in (interval(s, 12) for s in range(40))]) >= 0.9
    assert np.ptp(interval(0, 200)) > 0.8 * np.ptp(interval(0, 20))
