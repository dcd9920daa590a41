import numpy as np
import pytest

from massmark.arrays import nan_median
from massmark.matrix import impute, normalise, transform
from studies import settings

FAMILIES = {"transform": transform, "normalise": normalise, "impute": impute}
RNG = np.random.default_rng(0)
COMPLETE = (
    RNG.normal(20, 2, 300)
    + RNG.normal(size=(40, 2)) @ RNG.normal(0, 0.6, (2, 300))
    + RNG.normal(0, 0.2, (40, 300))
)
GAPS = RNG.random(COMPLETE.shape) < 0.15
GAPPY = np.where(GAPS, np.nan, COMPLETE)


def learn(family, method, values, **options):
    chosen = settings(matrix={family: {"method": method} | options})["matrix"][family] | {"seed": 1}
    step = FAMILIES[family].METHODS[method]
    state = step.fit(values, chosen)
    return lambda new: step.apply(new, state, chosen)


@pytest.mark.parametrize(
    ("family", "method"), [(f, m) for f, each in FAMILIES.items() for m in each.METHODS]
)
def test_a_new_sample_owes_nothing_to_the_others_and_empty_features_do_no_harm(family, method):
    values = GAPPY.copy()
    values[:, 0], values[:, 1], values[1:, 2] = np.nan, 7, np.nan
    before = values.copy()
    apply = learn(family, method, values[:30])
    result = apply(values[30:])
    np.testing.assert_allclose(apply(values[33:34]), result[3:4], rtol=1e-9)
    np.testing.assert_array_equal(values, before)
    if family == "impute":
        seen = ~np.isnan(values[30:])
        assert not np.isnan(result[:, 3:]).any() and (result[seen] == values[30:][seen]).all()


@pytest.mark.parametrize("method", ["median_ratio", "median", "quantile", "loess", "pqn", "vsn"])
def test_normalisation_undoes_the_loading_and_keeps_a_marker(method):
    rng = np.random.default_rng(1)
    truth = rng.normal(20, 2, 2000) + rng.normal(0, 0.1, (8, 2000))
    truth[4:, :20] += 1
    loaded = truth + rng.normal(size=(8, 1))
    error = learn("normalise", method, loaded)(loaded) - truth
    assert np.abs(np.median(error, axis=1) - np.median(error)).max() < 0.06
    assert abs(np.median(error[4:, :20].mean(axis=0) - error[:4, :20].mean(axis=0))) < 0.1


def test_loess_undoes_a_bias_that_grows_with_intensity():
    bent = np.array([COMPLETE[0], 1.2 * COMPLETE[0] - 3])
    result = learn("normalise", "loess", bent)(bent)
    np.testing.assert_allclose(result[0], result[1], atol=1e-6)


def test_vsn_evens_out_additive_noise():
    rng = np.random.default_rng(0)
    level = np.exp(np.linspace(2, 10, 1500))
    raw = rng.lognormal(0, 0.4, (8, 1)) * (
        60 + level * rng.lognormal(0, 0.1, (8, 1500)) + rng.normal(0, 10, (8, 1500))
    )
    logs = np.log2(raw - raw.min(axis=1, keepdims=True) + 1)

    def unevenness(method):
        sd = learn("normalise", method, logs)(logs).std(axis=0)
        return np.median(sd[:300]) / np.median(sd[-300:])

    assert unevenness("vsn") == pytest.approx(1, abs=0.2) and unevenness("median_ratio") > 2


def test_fuzzy_scores_by_hand():
    row = np.array([[np.nan, *range(9)]])
    scores = learn("normalise", "gfs", row, top_share=0.1, scored_share=0.3)(row)[0]
    np.testing.assert_allclose(scores, [0, 0, 0, 0, 0, 0, 0, 0.25, 0.75, 1])


def test_simple_imputations_by_hand():
    values = np.array([[1, 3, 8, np.nan]]).T
    assert learn("impute", "median", values)(values)[3, 0] == 3
    assert learn("impute", "minimum", values)(values)[3, 0] == pytest.approx(1 - np.sqrt(13) / 2)


def test_normal_draws_follow_the_feature():
    drawn = learn("impute", "normal", GAPPY, shift_sd=1.8, width_sd=0.3)(GAPPY)
    z = ((drawn - np.nanmean(GAPPY, axis=0)) / np.nanstd(GAPPY, axis=0, ddof=1))[GAPS]
    assert (z.mean(), z.std()) == pytest.approx((-1.8, 0.3), abs=0.03)


@pytest.mark.parametrize(
    ("method", "options"), [("knn", {}), ("pca", {}), ("chained", {"below_limit": False})]
)
def test_methods_that_borrow_from_other_features_beat_the_median(method, options):
    error = (learn("impute", method, GAPPY[:30], **options)(GAPPY[30:]) - COMPLETE[30:])[GAPS[30:]]
    assert error.std() < 0.55 * (nan_median(GAPPY[:30], 0) - COMPLETE[30:])[GAPS[30:]].std()


def test_chained_non_detects_stay_below_the_limit():
    censored = np.where(np.quantile(COMPLETE, 0.2, axis=0) > COMPLETE, np.nan, COMPLETE)
    filled = learn("impute", "chained", censored)(censored)
    assert (filled < np.nanmin(censored, axis=0))[np.isnan(censored)].all()
