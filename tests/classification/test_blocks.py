import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from cohorts import cohort_of, simulate_cohort
from massmark.classification.blocks import compare_blocks
from massmark.classification.ridge import fit_dual
from massmark.tables.block import read_block
from studies import design_of, settings

COMBINED = ("product", "average", "stacking", "sequential", "concatenation")


def aucs(seed, *effects):
    blocks = {
        str(place): cohort_of(*simulate_cohort(10 * seed + place, 40, 30, effect, repeats=1))
        for place, effect in enumerate(effects)
    }
    return {
        row["model"]: row["estimate"] for row in compare_blocks(blocks, 8) if row["metric"] == "auc"
    }


def test_the_dual_fit_is_ridge_logistic_regression():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(30, 50)), np.arange(30) % 2
    reference = LogisticRegression(C=0.3, fit_intercept=False, tol=1e-10).fit(x, y)
    assert 0.3 * x.T @ fit_dual(0.3 * x @ x.T, y, np.zeros(30)) == pytest.approx(
        reference.coef_[0], abs=1e-4
    )


def test_a_noise_block_gives_no_gain_and_a_second_signal_does():
    noise, signal = ([aucs(seed, 0.8, effect) for seed in range(4)] for effect in (0, 0.8))
    assert np.mean([each["1"] for each in noise]) < 0.58
    for model in COMBINED:
        assert np.mean([each[model] - each["0"] for each in noise]) < 0.005, model
        assert np.mean([each[model] - each["0"] for each in signal]) > 0.03, model


@pytest.mark.parametrize("heads", ["s0\ts2\ts1", "a\tb\tstranger", "x\tz\ty"])
def test_a_block_is_matched_by_sample_by_subject_or_by_its_own_sheet(tmp_path, heads):
    design = design_of({"g": "xxyy", "m": "aabc"}, group="g", subject="m")
    (tmp_path / "t.tsv").write_text(f"feature\t{heads}\nf\t1000\t3000\t1000\nh\t5000\t7000\t5000\n")
    (tmp_path / "s.tsv").write_text("sample\tm\nx\ta\ny\ta\nz\tb\n")
    source = {
        "table": str(tmp_path / "t.tsv"),
        "samples": heads[0] == "x" and str(tmp_path / "s.tsv"),
    }
    defaults = settings() | {"rollup": settings()["rollup"] | {"already_logged": "auto"}}
    expected = [[1000, 5000], [1000, 5000], [3000, 7000], [np.nan, np.nan]]
    np.testing.assert_allclose(read_block(source, design, defaults).values, expected)
