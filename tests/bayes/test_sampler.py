from itertools import combinations

import numpy as np
import pytest
from scipy import signal, stats
from scipy.special import expit, logsumexp

from massmark.arrays import standardise
from massmark.bayes.analysis import select
from massmark.bayes.chains import Problem, convergence, sample
from studies import design_of, settings


def chosen(method="features", **given):
    return settings(bayes={"method": method} | given)["bayes"] | {"seed": 1}


def problem_of(y, terms):
    return Problem(
        y, terms, np.arange(len(terms)), np.ones((1, len(y))), np.zeros((0, len(y)), np.int64)
    )


def shares(models, count):
    return np.array([(models == term).any(axis=2).mean() for term in range(count)])


def test_the_sampler_agrees_with_enumeration():
    """Each of the 16 models' evidence is integrated by importance sampling."""
    rng = np.random.default_rng(3)
    terms = standardise(rng.normal(size=(40, 4)) + rng.normal(size=(40, 1)))[0].T
    y = (rng.random(40) < expit(2 * terms[0] - 1.2 * terms[2])) * 1.0
    subsets, evidence = [each for k in range(5) for each in combinations(range(4), k)], []
    for subset in subsets:
        x = np.vstack([np.ones(40), terms[list(subset)]])
        sds, mode = np.array([10] + [1] * len(subset)), np.zeros(len(x))
        for _ in range(20):
            p = expit(mode @ x)
            covariance = np.linalg.inv(x * p * (1 - p) @ x.T + np.diag(1 / sds**2))
            mode += covariance @ (x @ (y - p) - mode / sds**2)
        proposal = stats.multivariate_t(mode, covariance, 6, seed=rng)
        draws = proposal.rvs(20_000).reshape(-1, len(x))
        odds, weight = (
            draws @ x,
            stats.norm.logpdf(draws, 0, sds).sum(axis=1) - proposal.logpdf(draws),
        )
        alike = sum(len(each) == len(subset) for each in subsets)
        evidence.append(
            logsumexp((y * odds - np.logaddexp(0, odds)).sum(axis=1) + weight) - np.log(alike)
        )
    posterior = np.exp(evidence - logsumexp(evidence))
    exact = [
        sum(p for p, each in zip(posterior, subsets, strict=True) if k in each) for k in range(4)
    ]
    models = sample(problem_of(y, terms), chosen(iterations=60_000), shape=1e7)[0]
    assert np.ptp(exact) > 0.2 and shares(models, 4) == pytest.approx(exact, abs=0.02)


def test_without_data_the_prior_returns():
    models, slopes, _ = sample(
        problem_of(np.zeros(0), np.zeros((12, 0))), chosen(max_size=5, iterations=100_000)
    )
    assert np.bincount((models >= 0).sum(axis=2).ravel()) / models[..., 0].size == pytest.approx(
        [1 / 6] * 6, abs=0.02
    )
    assert shares(models, 12) == pytest.approx([2.5 / 12] * 12, abs=0.02)
    assert stats.kstest(slopes[models >= 0], stats.t(2).cdf).statistic < 0.02


def test_diagnostics_know_an_autoregression_and_chains_apart():
    draws = signal.lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=(4, 20_000)))
    assert convergence(draws) == pytest.approx((1, 80_000 * 0.2 / 1.8), rel=0.1)
    assert convergence(draws + [[0], [0], [0], [3]])[0] > 1.2


def test_a_random_batch_or_a_covariate_explains_its_proxy_away():
    rng, batch = np.random.default_rng(1), np.repeat(range(8), 25)
    level = np.linspace(-2.5, 2.5, 8)[batch]
    x = rng.normal(size=(200, 10))
    x[:, 1] += level / 2
    columns = {"g": (rng.random(200) < expit(level + 1.5 * x[:, 0])) * 1, "level": level}

    def inclusion(factors, covariates):
        design, names = (
            design_of(columns, group="g", covariates=covariates),
            {"feature": list("abcdefghij")},
        )
        return select(x, names, design, factors, chosen(iterations=20_000))["inclusion"][
            "probability"
        ][:2]

    assert min(inclusion([], [])) > 0.95
    for marker, proxy in (inclusion([batch], []), inclusion([], ["level"])):
        assert marker > 0.95 and proxy < 0.5


def test_a_peak_is_placed_in_whole_spectra_and_short_chains_are_flagged():
    rng, y = np.random.default_rng(2), np.arange(100) % 2
    x = rng.normal(size=(100, 300)) + np.outer(y, 1.5 * np.exp(-0.5 * (np.arange(300) - 120) ** 2))
    given = (x, {"feature": list(map(str, range(300)))}, design_of({"g": y}, group="g"), [])
    long, short = (select(*given, chosen("spectra", iterations=each)) for each in (100_000, 1000))
    found = long["inclusion"]
    assert found["probability"][120] > 0.9 and found["coefficient"][120] > 0
    assert np.delete(found["probability"], range(115, 126)).mean() < 0.03
    assert (
        set(long["convergence"]["converged"]) == {"yes"}
        and "no" in short["convergence"]["converged"]
    )
