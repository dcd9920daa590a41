import numpy as np
import pytest
from scipy import stats

from massmark.inference.model import build_model
from massmark.inference.moderation import fit_prior
from massmark.inference.reml import Reml
from massmark.inference.structures import structure_table
from massmark.simulate.mice import mouse_design
from studies import design_of, nested_values, run_tests

ROLES = {
    "nested": {
        "group": "group",
        "subject": "mouse",
        "replicates": ["chip", "bead"],
        "batch": "chip",
    },
    "unbalanced": {
        "group": "group",
        "subject": "mouse",
        "replicates": ["bead"],
        "covariates": ["age"],
    },
    "boundary": {"group": "group", "subject": "mouse", "replicates": ["bead"]},
    "paired": {"group": "group", "subject": "patient"},
    "outcome": {"outcome": "age", "subject": "mouse"},
    "crossed": {"group": "group", "formula": "y ~ group + (1 | mouse) + (1 | day)"},
    "factorial": {"group": "group", "formula": "~ group * sex + (1|mouse)"},
}


@pytest.mark.parametrize("name", ROLES)
def test_fits_match_lmertest(stored, name):
    case = stored("models")["mixed"][name]
    expected = {key: np.array([fit[key] for fit in case["fits"]], float) for key in case["fits"][0]}
    design = design_of(case["sheet"], **ROLES[name])
    analysis = run_tests(expected["y"].T, design, moderate=False)
    structures = structure_table([""] * len(case["fits"]), expected["y"].T, build_model(design))
    for key in ("aic", "bic"):
        np.testing.assert_allclose(structures[key][-len(case["fits"]) :], expected[key], rtol=1e-5)
    fits, tests, omnibus = analysis.fits, analysis.tests.values(), analysis.omnibus
    found = {
        key: np.array([getattr(test, key) for test in tests]).T
        for key in ("estimate", "se", "df", "p")
    }
    found |= {"f": omnibus.f, "f_df": omnibus.df, "f_p": omnibus.p}
    for key, values in found.items():
        np.testing.assert_allclose(values, expected[key], rtol=1e-3, err_msg=key)
    variances = np.sort(
        np.column_stack([fits.theta**2, np.ones(len(fits.df))]) * fits.variance[:, None]
    )
    np.testing.assert_allclose(variances, expected["variances"], rtol=1e-3, atol=1e-8)
    assert (analysis.omnibus_status == "boundary").tolist() == expected["singular"].astype(
        bool
    ).tolist()
    assert name != "boundary" or expected["singular"].any()


def test_without_replicates_it_is_the_t_test():
    values = np.random.default_rng(0).normal(size=(9, 5))
    test = run_tests(values, design_of({"g": "aaaabbbbb"}, group="g"), moderate=False).tests[
        "b_vs_a"
    ]
    np.testing.assert_allclose(test.p, stats.ttest_ind(values[:4], values[4:]).pvalue)


def test_copying_rows_as_replicates_adds_no_evidence():
    values = np.random.default_rng(0).normal(size=(8, 5))
    design = design_of(
        {"g": np.repeat(["a", "b"], 12), "m": np.repeat(range(8), 3)}, group="g", subject="m"
    )
    test = run_tests(np.repeat(values, 3, axis=0), design, moderate=False).tests["b_vs_a"]
    np.testing.assert_allclose(test.p, stats.ttest_ind(values[:4], values[4:]).pvalue, rtol=0.01)


def test_each_obstacle_has_its_own_status_and_the_reference_never_changes():
    values = np.tile(np.random.default_rng(0).normal(size=(9, 1)), 6)
    values[:3, 1] = values[1:3, 2] = values[:, 3] = values[6:, 5] = np.nan
    values[:, 4] = 7.1
    analysis = run_tests(values, design_of({"g": "aaabbbccc"}, group="g"))
    expected = ["ok", "not_estimable", "too_few_values", "no_values", "constant"]
    assert analysis.status["b_vs_a"].tolist() == [*expected, "ok"]
    assert analysis.status["c_vs_a"].tolist() == [*expected, "not_estimable"]
    assert np.isnan(analysis.tests["c_vs_a"].estimate[1:]).all()
    assert analysis.omnibus.p[1] == pytest.approx(
        stats.f_oneway(values[3:6, 1], values[6:, 1]).pvalue
    )


def test_replicates_of_one_subject_in_each_group_are_no_evidence():
    design = design_of({"g": "aaabbb", "m": "111222"}, group="g", subject="m")
    analysis = run_tests(np.array([[0, 0.1, 0.2, 5, 5.1, 5.3]]).T, design, min_subjects=1)
    assert analysis.status["b_vs_a"].tolist() == ["too_few_values"]


def test_fits_depend_on_neither_threads_nor_row_order():
    design, rng = mouse_design(2, 4, 2, 1, 2), np.random.default_rng(0)
    values, order = nested_values(design, 150, [0.4, 0.3, 0.3], rng), rng.permutation(32)
    tested, random = design.level_codes[:, None] * 1.0, list(design.nesting().values())
    one, two = (Reml(np.ones((32, 1)), tested, random, threads).fit(values) for threads in (1, 2))
    shuffled = Reml(np.ones((32, 1)), tested[order], [each[order] for each in random]).fit(
        values[order]
    )
    assert (one.covariance == two.covariance).all()
    np.testing.assert_allclose(shuffled.covariance, one.covariance, rtol=1e-4)


def test_moderation_matches_limma(stored):
    case = stored("models")["moderated"]
    analysis = run_tests(
        np.array(case["values"], float), design_of({"g": case["group"]}, group="g")
    )
    test = analysis.tests["b_vs_a"]
    assert analysis.prior_df["b_vs_a"] == pytest.approx(case["prior_df"], rel=1e-6)
    np.testing.assert_allclose(test.estimate / test.se, case["t"], rtol=1e-5)
    np.testing.assert_allclose(test.p, case["p"], rtol=1e-5)
    # limma approximates F where values are missing, as they are in the first 60 features.
    np.testing.assert_allclose(analysis.omnibus.f[60:], case["f"][60:], rtol=1e-5)


@pytest.mark.parametrize("moderate", [False, True])
@pytest.mark.parametrize("unevenness", [0, 0.4])
@pytest.mark.parametrize("sds", [(0.18, 0.33, 0.22), (0.5, 0.2, 0.2)])
def test_the_null_is_rejected_at_the_nominal_rate(sds, unevenness, moderate):
    design = mouse_design(2, 5, 1, 3, 2)
    values = nested_values(design, 5000, sds, np.random.default_rng(1), unevenness=unevenness)
    assert (
        0.035
        <= np.mean(run_tests(values, design, moderate=moderate).tests["IL6_vs_WT"].p < 0.05)
        <= 0.065
    )


@pytest.mark.parametrize(
    ("subjects", "preparations", "injections", "effect", "published"),
    [(5, 1, 1, 1.0, 0.283), (10, 2, 2, 0.8, 0.639), (50, 1, 1, 0.5, 0.694)],
)
def test_power_agrees_with_zhao_and_colleagues(
    subjects, preparations, injections, effect, published
):
    """Datta & Mertens 2017, ch. 9, Table 2. Effects are in units of the total SD."""
    design, variances = (
        mouse_design(2, subjects, 1, preparations, injections),
        [0.0331, 0.1057, 0.0479],
    )
    sds = np.sqrt(variances if preparations > 1 else [sum(variances)])
    values = nested_values(design, 10000, sds, np.random.default_rng(0), missing=0, unevenness=0)
    values += effect * np.sqrt(sum(variances)) * design.level_codes[:, None]
    p = run_tests(values, design, moderate=False).tests["IL6_vs_WT"].p
    assert np.mean(p < 0.05) == pytest.approx(published, abs=0.035 if preparations > 1 else 0.015)


def test_a_contrast_weighs_its_groups_equally():
    values = np.random.default_rng(0).normal(size=(10, 1))
    contrasts = {"treated": {"compare": ["b", "c"], "against": "a"}}
    test = run_tests(values, design_of({"g": "aaabbbbbcc"}, group="g"), contrasts=contrasts).tests[
        "treated"
    ]
    groups = np.split(values[:, 0], [3, 8])
    pooled = sum(each.var() * len(each) for each in groups) / 7
    assert test.estimate[0] == pytest.approx(
        (groups[1].mean() + groups[2].mean()) / 2 - groups[0].mean()
    )
    assert test.se[0] == pytest.approx(np.sqrt(pooled * (1 / 3 + 1 / 20 + 1 / 8)))


def test_peptide_counts_sharpen_the_prior():
    rng, counts = np.random.default_rng(0), np.resize([1, 2, 4, 8, 16], 2000)
    variance = rng.chisquare(4, 2000) / 4 / counts * 20 / rng.chisquare(20, 2000)
    given = (variance, np.full(2000, 4.0), rng.normal(size=2000))
    informed = fit_prior(*given, counts)
    assert informed.df > 2 * fit_prior(*given).df
    assert np.mean(np.abs(informed.variance * counts - 1)) < 0.1


def test_a_contrast_can_be_fitted_on_its_own_groups():
    groups, values = np.arange(12) // 4, np.random.default_rng(0).normal(size=(12, 60))
    values[8:] *= 9
    alone = run_tests(values[:8], design_of({"g": groups[:8]}, group="g"))
    together = run_tests(values, design_of({"g": groups}, group="g"), groups="contrast")
    np.testing.assert_allclose(together.tests["1_vs_0"].p, alone.tests["1_vs_0"].p)


def test_a_variance_of_next_to_no_degrees_of_freedom_has_no_say_in_the_prior():
    rng = np.random.default_rng(0)
    variance, df = (
        rng.chisquare(6, 101) / rng.chisquare(8, 101),
        np.append(np.full(100, 6.0), 0.001),
    )
    intensity = rng.normal(size=101)
    prior, without = (
        fit_prior(variance, df, intensity),
        fit_prior(variance[:-1], df[:-1], intensity[:-1]),
    )
    assert prior.df == pytest.approx(without.df) and prior.variance[:-1] == pytest.approx(
        without.variance
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_partly_paired_and_patchy_null_study_has_no_certain_finding(seed):
    rng = np.random.default_rng(seed)
    subjects = np.concatenate([rng.choice(14, 6, replace=False) for _ in range(3)])
    design = design_of(
        {"g": np.repeat(list("abc"), 18), "m": subjects.repeat(3)}, group="g", subject="m"
    )
    values = nested_values(design, 500, [0.3, 0.3, 0.2], rng, missing=rng.uniform(0, 0.9, 500))
    p = np.concatenate([test.p for test in run_tests(values, design).tests.values()])
    assert np.nanmin(p) > 1e-7 and np.mean(p[~np.isnan(p)] < 0.05) < 0.11
