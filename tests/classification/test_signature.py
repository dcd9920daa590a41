import numpy as np
import pytest

from cohorts import cohort_of, simulate_cohort
from massmark.classification.signature import assess_signature, stability_index
from studies import settings


def summary(values, columns, **chosen):
    cohort = cohort_of(values, columns)
    cohort.settings["signature"] = settings(
        signature={"size": 5, "random": 39, "resamples": 10} | chosen
    )["signature"]
    return assess_signature(cohort)["summary"][0]


def test_stability_equals_the_mean_of_kunchevas_index():
    chosen = (
        np.random.default_rng(0).normal(np.linspace(0, 3, 30), 1, (6, 30)).argsort(1).argsort(1)
        >= 25
    )
    shared = (chosen * 1 @ chosen.T)[np.triu_indices(6, 1)]
    assert stability_index(chosen) == pytest.approx(np.mean((shared - 25 / 30) / (5 - 25 / 30)))


def test_a_specific_signature_is_stable_and_beats_random_ones():
    found = summary(*simulate_cohort(0, n=25, size=200, effect=3))
    assert found["stability"] > 0.9 and found["share_as_good"] <= 0.05


def test_where_everything_differs_random_signatures_do_as_well():
    values, columns = simulate_cohort(0, n=25, size=200, missing=0)
    values *= 2.0 ** np.outer(columns["g"], np.resize([2, -2], 200))
    found = summary(values, columns)
    assert found["auc"] > 0.95 and found["share_as_good"] > 0.2 and found["stability"] < 0.5


def test_a_listed_signature_is_scored_as_it_stands():
    cohort = simulate_cohort(0, n=25, effect=3)
    assert (
        summary(*cohort, features=["f0", "f1"])["auc"]
        > 0.9
        > 0.75
        > summary(*cohort, features=["f8", "f9"])["auc"]
    )
