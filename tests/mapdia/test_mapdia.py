import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from massmark.io.features import FeatureMatrix
from massmark.mapdia.analysis import analyse_fragments
from massmark.mapdia.model import V, bayesian_fdr, log_marginal, posterior_log_odds
from massmark.mapdia.selection import correlations, select_fragments
from studies import design_of, inference_settings, settings

CHOSEN = settings()["mapdia"] | {"min_fragments": 2}


@pytest.mark.parametrize("sets", [[slice(0, 7)], [slice(0, 3), slice(3, 7)], []], ids=len)
def test_the_marginals_equal_numerical_integration(sets):
    y, (a, b) = np.array([0.9, 0.4, 0.7, -0.5, -0.1, -0.8, 0.2]), (3.0, 0.6)
    means = np.linspace(-15, 15, 6001)

    def given_variance(variance):
        sd = np.sqrt(variance)
        density = stats.invgamma.pdf(variance, a, scale=b)
        for part in sets:
            likelihood = stats.norm.pdf(y[part, None], means, sd).prod(axis=0)
            density *= np.trapezoid(likelihood * stats.norm.pdf(means, 0, sd * np.sqrt(V)), means)
        return density if sets else density * stats.norm.pdf(y, 0, sd).prod()

    expected = np.log(quad(given_variance, 1e-3, 30, points=[0.2, 1], epsabs=0)[0])
    parts = [(len(y[part]), y[part].sum()) for part in sets]
    assert log_marginal(7, y @ y, parts, a, b) == pytest.approx(expected, abs=1e-6)


def test_the_bayesian_fdr_by_eye():
    p = np.array([0.5, 0.99, 0.9, 0.9])
    np.testing.assert_allclose(bayesian_fdr(np.log(p / (1 - p))), [0.1775, 0.01, 0.07, 0.07])


def test_correlations_use_each_pairs_shared_samples():
    y = np.random.default_rng(0).normal(size=(9, 2))
    y[0, 0] = y[1, 1] = np.nan
    assert correlations(y)[0, 1] == pytest.approx(np.corrcoef(y[2:].T)[0, 1])


def test_outliers_discordant_fragments_and_lone_ones_are_dropped():
    profile = np.linspace(-1, 1, 10)[:, None]
    y = profile + np.random.default_rng(0).normal(0, 0.1, (10, 12))
    y[:, 3], y[5, 0] = -0.3 * profile[:, 0], 5
    peptides = np.array([0] * 4 + [1] * 7 + [2])
    kept = ~np.isnan(select_fragments(y, peptides, CHOSEN | {"outlier_sd": 3.3}))
    assert not kept[5, 0] and np.bincount(peptides, kept.any(axis=0)).tolist() == [3, 5, 0]
    fewer = select_fragments(y, peptides, CHOSEN | {"max_peptides": 1})
    assert len(set(peptides[~np.isnan(fewer).all(axis=0)])) == 1


def test_a_network_that_agrees_with_the_truth_helps():
    rng, truth = np.random.default_rng(0), np.arange(600) // 6 % 5 == 0
    factors = 2.5 * rng.normal(2.5 * truth) - 2.5**2 / 2
    edges = np.array([(i, j) for i in range(600) for j in range(i // 6 * 6, i)])
    alone, linked = (posterior_log_odds(factors, each) for each in (edges[:0], edges))
    assert np.sum((linked > 0) != truth) < 0.5 * np.sum((alone > 0) != truth)
    assert np.mean(1 / (1 + np.exp(-alone))) == pytest.approx(0.2, abs=0.04)


@pytest.mark.parametrize("paired", [False, True])
def test_simulated_markers_are_found_at_the_stated_rate(paired):
    rng, group, protein = np.random.default_rng(1), np.arange(12) // 6, np.arange(1800) // 6
    subject = np.arange(12) % (6 if paired else 12)
    effect = np.where(np.arange(300) < 40, rng.choice([-0.7, 0.7], 300), 0)
    logs = (
        rng.normal(20, 2, 1800) + np.outer(group, effect[protein]) + rng.normal(0, 0.3, (12, 1800))
    )
    logs += rng.normal(0, 1, (12, 1)) + paired * rng.normal(0, 1, (12, 300))[subject][:, protein]
    features = {"feature": list(map(str, range(1800))), "protein": list(map(str, protein))}
    raw = FeatureMatrix(
        2**logs,
        np.zeros(logs.shape, bool),
        features | {"peptide": list(np.arange(1800) // 3)},
        [],
        {},
    )
    design = design_of({"g": group, "m": subject}, group="g", subject="m")
    chosen = CHOSEN | inference_settings(design) | {"matrix": settings()["matrix"]}
    rows = list(analyse_fragments(raw, np.ones(12, bool), design, chosen))
    found = np.array([row["bfdr"] < 0.05 for row in rows])
    assert found[:40].mean() > 0.9 and found[40:].sum() <= 4
    assert np.nanmedian(
        [row["log2_fc"] / e for row, e in zip(rows[:40], effect, strict=False)]
    ) == pytest.approx(1, abs=0.15)
