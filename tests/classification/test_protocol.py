import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohorts import cohort_of, estimate, simulate_cohort, validate
from grid_search import grid_search, search_settings
from massmark.classification.families import FAMILIES
from massmark.classification.metrics import score
from massmark.classification.splits import draw_split
from massmark.classification.train import train_models
from massmark.classification.tuning import Training, tune_and_fit
from massmark.classification.validate import held_out, permutation_scores, run_split

RANKED = ["fisher", "forest", "pareto", "pareto_pairwise", "backward"]
BATCHED = {"group": "g", "subject": "m", "batch": "b"}


@pytest.mark.parametrize(
    ("name", "ranker"), [(name, "auto") for name in FAMILIES] + [("dlda", each) for each in RANKED]
)
def test_noise_with_correlated_replicates_is_not_discriminated(name, ranker):
    areas = []
    chosen = {"classifiers": [name], "ranker": ranker, "feature_counts": [5, 20], "inner_folds": 2}
    for seed in range(40):
        cohort = cohort_of(*simulate_cohort(seed, n=15, size=150), average="none", **chosen)
        split = run_split(cohort, seed, "splits")
        areas.append(score(split["models"][name]["predicted"], split["units"] // 15)["auc"])
    assert 0.42 <= np.mean(areas) <= 0.58


@pytest.mark.parametrize("name", FAMILIES)
def test_every_classifier_finds_a_clear_signal(name):
    cohort = cohort_of(*simulate_cohort(0, size=20, effect=3, missing=0), classifiers=[name])
    assert estimate(validate(cohort, 3), "auc") > 0.95


@pytest.mark.parametrize(
    "chosen",
    [
        {"classifiers": list(FAMILIES), "feature_counts": [3, 9], "inner_folds": 2},
        {"matrix": {"normalise": "quantile", "impute": "knn"}, "unwanted": "ruv_rep"},
        {"matrix": {"normalise": "vsn", "impute": "pca"}, "unwanted": "sva", "ranker": "pareto"},
        {"matrix": {"normalise": "loess", "impute": "normal"}, "unwanted": "combat"},
        {"transform": "pca", "classifiers": ["plain_lda"]},
        {"matrix": {"filter": {"min_detected_share": 0.9}}, "unwanted": "ruv_2"},
    ],
)
def test_held_out_subjects_change_nothing_that_is_fitted(chosen):
    values, columns = simulate_cohort(1, size=30, effect=1)
    cohort = cohort_of(values, columns, BATCHED, **chosen)
    train, test = held_out(cohort, 0, "splits")

    def fitted(values, groups):
        other = cohort_of(values, columns | {"g": groups}, BATCHED, **chosen)
        steps, models = train_models(other, train, 0)
        parts = [asdict(steps), *map(asdict, models.values())]
        return json.dumps(parts, default=lambda array: array.tolist())

    spoiled = simulate_cohort(2, size=30, missing=0.6)[0] * 50
    original = fitted(values, columns["g"])
    assert original == fitted(np.where(test[:, None], spoiled, values), columns["g"] ^ test)
    one = (np.arange(len(values)) == np.flatnonzero(train)[0])[:, None]
    assert original != fitted(np.where(one, spoiled, values), columns["g"])


@given(st.lists(st.integers(2, 9), min_size=2, max_size=4), st.integers(0, 99))
def test_a_split_keeps_subjects_whole_and_every_class_on_both_sides(sizes, number):
    subjects = np.repeat(np.arange(sum(sizes)), 2)
    classes = np.repeat(np.arange(len(sizes)), sizes)[subjects]
    test = draw_split(subjects, classes, 1, number)
    assert not set(subjects[test]) & set(subjects[~test])
    assert (np.abs(np.bincount(classes[test]) / 2 - np.array(sizes) / 3) < 1).all()
    assert set(classes[test]) == set(classes[~test]) == set(classes)


@pytest.mark.parametrize("seed", range(4))
def test_the_shared_factorisation_gives_grid_searchs_model(seed):
    rng, y, rows = np.random.default_rng(seed), np.arange(190) % 3, np.arange(90)
    x = rng.normal(size=(190, 25)) + rng.normal(size=(190, 1)) + rng.normal(0, 0.4, (3, 25))[y]
    training, chosen = (
        Training(x[:90], y[:90], rows, rows, 3, 0),
        search_settings([1, 3, 6, 12, 20]),
    )
    np.testing.assert_allclose(
        tune_and_fit("plain_lda", training, chosen).predict(x[90:]),
        grid_search(training, chosen).predict_proba(x[90:]),
        atol=1e-8,
    )


def test_classifiers_can_work_on_principal_components():
    cohort = cohort_of(*simulate_cohort(0, effect=3), transform="pca", classifiers=["plain_lda"])
    tables = validate(cohort, 5)
    assert estimate(tables, "auc") > 0.95 and not tables["selection"][0]["frequency"]


def test_ties_go_to_the_smaller_model():
    rng, y, rows = np.random.default_rng(0), np.arange(40) % 2, np.arange(40)
    training = Training(rng.normal(size=(40, 9)) + 50 * y[:, None], y, rows, rows, 2, 0)
    assert len(tune_and_fit("plain_lda", training, search_settings([8, 2, 4])).columns) == 2


@pytest.mark.parametrize(("protocol", "count"), [("leave_one_out", 24), ("leave_batch_out", 3)])
def test_leaving_out_tests_every_subject_once(protocol, count):
    cohort = cohort_of(*simulate_cohort(0, effect=2.5), BATCHED, protocol=protocol)
    tables = validate(cohort, count, protocol)
    assert [row["times_tested"] for row in tables["subjects"]] == [1] * 24
    assert estimate(tables, "accuracy") > 0.9


def test_a_batch_that_goes_with_the_class_is_shown():
    values, columns = simulate_cohort(0)
    tables = validate(
        cohort_of(values, columns | {"b": columns["g"] ^ (columns["m"] % 12 == 0)}, BATCHED), 20
    )
    assert next(row["estimate"] for row in tables["batch"] if row["metric"] == "auc") > 0.8


def test_groups_are_pooled_into_classes():
    cohort = cohort_of(
        *simulate_cohort(0, effect=3, classes=4), classes={"z": ["0", "1"], "a": ["3"]}
    )
    confusion = validate(cohort, 15)["confusion"]
    assert [(row["truth"], row["subjects"]) for row in confusion if row["subjects"]] == [
        ("z", 24),
        ("a", 12),
    ]


def test_markers_are_selected_most_and_replicates_lower_the_error():
    values, columns = simulate_cohort(0, n=40, effect=2.5, repeats=4, missing=0)
    values *= 2 ** np.random.default_rng(0).normal(0, 3, values.shape)
    tables = validate(cohort_of(values, columns), 20)
    assert {row["feature"] for row in tables["selection"][:5]} == {f"f{i}" for i in range(5)}
    errors = [row["error"] for row in tables["replicates"]]
    assert len(errors) == 4 and errors[-1] < 0.7 * errors[0]


def test_the_permutation_test_tells_signal_from_noise():
    def p(seed, effect):
        cohort = cohort_of(*simulate_cohort(seed, n=8, size=15, effect=effect), splits=4)
        scores = [permutation_scores(cohort, number) for number in range(20)]
        return estimate(validate(cohort, 2, permutations=scores), "auc", "permutation_p")

    assert p(0, 3) == 0.05
    assert 0.25 < np.mean([p(seed, 0) for seed in range(8)]) < 0.8


def test_permutation_moves_whole_subjects():
    cohort = cohort_of(*simulate_cohort(0))
    labels = cohort.permuted(1).truth.reshape(24, 3)
    assert (labels == labels[:, :1]).all() and labels.sum() == 36
    assert (labels.ravel() != cohort.truth).any()


@pytest.mark.parametrize(("slope", "low", "high"), [(0, -0.6, 0.1), (1, 0.5, 0.85)])
def test_a_continuous_trait_is_predicted_as_far_as_it_can_be(slope, low, high):
    values, columns = simulate_cohort(0, n=40, repeats=1, missing=0)
    trait = slope * np.log2(values[:, :3]).sum(axis=1) + np.random.default_rng(1).normal(size=80)
    tables = validate(cohort_of(values, columns | {"y": trait}, {"outcome": "y"}), 20)
    assert low < estimate(tables, "q2") < high
    assert not slope or {row["feature"] for row in tables["selection"][:3]} == {"f0", "f1", "f2"}
