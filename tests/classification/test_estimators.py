from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from massmark.classification.discriminants import DiagonalLda, ShrinkageLda, ShrunkenCentroidRda
from massmark.classification.export import export
from massmark.classification.families import FAMILIES
from massmark.classification.forms import Predictor
from massmark.classification.pfda import PairwiseFusion
from massmark.classification.projections import PcaLda, PlsDa
from massmark.study.schema import load_schema


def classes(seed, count=3, n=20, size=6):
    rng = np.random.default_rng(seed)
    y = np.repeat(np.arange(count), n)
    return rng.normal(0, 0.7, (count, size))[y] + rng.normal(size=(len(y), size)), y


@pytest.mark.parametrize(
    "kind", [ShrinkageLda, DiagonalLda, ShrunkenCentroidRda, PairwiseFusion, PcaLda, PlsDa]
)
def test_own_classifiers_are_scikit_learn_estimators(kind):
    checks = check_estimator(kind(), on_skip=None, on_fail=None)
    assert checks and [each["check_name"] for each in checks if each["status"] == "failed"] == []


def test_the_config_offers_every_classifier():
    assert load_schema()["classification"]["classifiers"]["of"] == list(FAMILIES)


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_saved_form_predicts_as_the_estimator_does(name, count):
    (x, y), new = classes(0, count), classes(1, count)[0]
    fitted = FAMILIES[name].make(0, **FAMILIES[name].grid[-1]).fit(x, y)
    saved = Predictor(np.arange(6), 0, 1, np.arange(count), count, export(fitted), {}).predict(new)
    # With equal priors, NearestCentroid.predict leaves out the scaling that its scores have.
    called = fitted.predict_proba(new).argmax(axis=1) if name == "nsc" else fitted.predict(new)
    assert (saved.argmax(axis=1) == called).all()
    if name not in ("svm", "nsc"):
        np.testing.assert_allclose(saved, fitted.predict_proba(new), atol=1e-8)


@pytest.mark.parametrize("penalty", [0.5, 4, 12])
def test_pairwise_fusion_reaches_a_general_optimisers_minimum(penalty):
    x, y = classes(2, count=4, n=10)
    fitted, pairs = PairwiseFusion(penalty).fit(x, y), list(combinations(range(4), 2))
    for values, means, variance in zip(
        (x - x.mean(axis=0)).T, fitted.means_.T, fitted.variances_, strict=True
    ):
        plain = np.array([values[y == k].mean() for k in range(4)])

        def cost(point, values=values, plain=plain):
            gaps = sum(abs(point[k] - point[m]) / abs(plain[k] - plain[m]) for k, m in pairs)
            squares = np.sum((values - point[y]) ** 2)
            return len(y) * point[4] / 2 + squares / np.exp(point[4]) / 2 + penalty * gaps

        best = np.append(plain, 0)
        for _ in range(4):  # the simplex stalls on a kink, and is started afresh
            best = minimize(cost, best, method="Nelder-Mead", options={"xatol": 1e-7}).x
        assert cost(np.append(means, np.log(variance))) <= cost(best) + 1e-4


def test_pca_lda_equals_scikit_learns_pipeline():
    x, y = classes(3, size=30)
    theirs = make_pipeline(PCA(4), LinearDiscriminantAnalysis()).fit(x, y)
    assert (PcaLda(4).fit(x, y).predict(x) == theirs.predict(x)).all()


def test_rda_equals_the_explicit_inverse():
    x, y = classes(4, n=5, size=40)
    means = np.array([x[y == k].mean(axis=0) for k in range(3)])
    covariance = 0.3 * (x - means[y]).T @ (x - means[y]) / 12 + 0.7 * np.eye(40)
    expected = np.linalg.solve(covariance, (means - x.mean(axis=0)).T).T
    np.testing.assert_allclose(ShrunkenCentroidRda(0.3).fit(x, y).coef_, expected, atol=1e-9)


def test_shrinkage_lda_uses_correlations_that_diagonal_lda_ignores():
    rng, y = np.random.default_rng(0), np.arange(2060) % 2
    x = rng.normal(size=(len(y), 100)) * 0.5 + rng.normal(size=(len(y), 1))
    x[:, :5] += y[:, None] * 0.7
    full, diagonal = (
        kind().fit(x[:60], y[:60]).score(x[60:], y[60:]) for kind in (ShrinkageLda, DiagonalLda)
    )
    assert full > 0.85 and diagonal < 0.75


def test_a_few_markers_are_not_drowned_by_thousands_of_correlated_features():
    """With ten training rows. The nearer class mean is right half the time."""
    y, scores = np.arange(210) % 2, []
    for rng in map(np.random.default_rng, range(8)):
        x = rng.normal(size=(210, 7000)) + rng.normal(size=(210, 12)) @ rng.normal(
            0, 0.5, (12, 7000)
        )
        x[:, :10] = rng.normal(size=(210, 10)) + 5 * y[:, None]
        scores.append(ShrinkageLda().fit(x[:10], y[:10]).score(x[10:], y[10:]))
    assert np.mean(scores) > 0.9
