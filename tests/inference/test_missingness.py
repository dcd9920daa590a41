import numpy as np
import pytest
from scipy import stats

from massmark.inference.exact import exact_test
from massmark.inference.missingness import missingness_table
from massmark.simulate.mice import mouse_design
from studies import design_of, inference_settings


def results(missing, design, term="group"):
    table = missingness_table([""] * missing.shape[1], missing, design, inference_settings(design))
    rows = np.array(table["term"]) == term
    return {name: np.array(cells)[rows] for name, cells in table.items()}


def test_gee_matches_geepack(stored):
    case = stored("batches")["gee"]
    design = design_of(case["sheet"], group="group", subject="mouse", batch="chip")
    found = results(np.array([fit["missing"] for fit in case["fits"]], bool).T, design)
    np.testing.assert_allclose(
        found["log_odds"], [fit["log_odds"] for fit in case["fits"]], rtol=1e-3
    )
    np.testing.assert_allclose(found["se_robust"], [fit["se"] for fit in case["fits"]], rtol=1e-3)


def test_the_exact_test_is_fishers_and_with_pairs_mcnemars():
    yes, side = np.random.default_rng(0).random((16, 20)) < 0.5, np.arange(16) < 8
    tables = [[[each[rows].sum(), (~each[rows]).sum()] for rows in (side, ~side)] for each in yes.T]
    np.testing.assert_allclose(
        exact_test(yes, side, np.zeros(16))[0], [stats.fisher_exact(t).pvalue for t in tables]
    )
    gained, lost = (yes[:8] & ~yes[8:]).sum(axis=0), (~yes[:8] & yes[8:]).sum(axis=0)
    expected = [stats.binomtest(a, a + b).pvalue for a, b in zip(gained, lost, strict=True)]
    np.testing.assert_allclose(exact_test(yes, side, np.arange(16) % 8)[0], expected)


def test_a_peak_in_one_group_only_is_a_finding_and_a_batch_is_told_from_it():
    design = mouse_design(2, 6, 2, 2, 2)
    missing = np.random.default_rng(0).random((96, 200)) < 0.15
    missing[:, 0] |= design.level_codes == 1
    missing[:, 1] = np.array(design.batch) == "chip2"
    missing[:, 2] = False
    group, batch = results(missing, design), results(missing, design, "batch")
    assert np.flatnonzero(group["q"] < 0.05).tolist() == [0] and np.flatnonzero(
        batch["q"] < 0.05
    ).tolist() == [1]
    assert group["method"][[0, 2]].tolist() == ["exact", "no_variation"]
    assert group["p"][0] == pytest.approx(2 / 924)


@pytest.mark.parametrize("sizes", [(2, 5, 2, 1, 3), (2, 30, 2, 1, 2), (2, 12, 1, 1, 1)])
@pytest.mark.parametrize("subject_sd", [0, 3])
def test_chance_absences_are_no_findings(sizes, subject_sd):
    design, rng = mouse_design(*sizes), np.random.default_rng(0)
    odds = (
        rng.normal(-1, 1, 3000)
        + subject_sd * rng.standard_normal((2 * sizes[1], 3000))[design.units]
    )
    missing = rng.logistic(size=odds.shape) < odds
    for term in ("group", "batch")[: sizes[2]]:
        found = results(missing, design, term)
        assert np.mean(found["p"] < 0.05) < 0.065 and np.sum(found["q"] < 0.05) <= 1
