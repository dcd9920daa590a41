import numpy as np
import pytest

from massmark.arrays import benjamini_hochberg
from massmark.errors import InputError
from massmark.simulate.mice import mouse_design
from massmark.unwanted.correction import FINDERS, fit_correction
from massmark.unwanted.diagnostics import replicate_sd
from studies import batched_study, design_of, nested_values, run_tests, settings


def correct(values, design, method, **options):
    chosen = settings(unwanted={"method": method} | options)["unwanted"] | {"seed": 1}
    return fit_correction(values, design, [f"f{index}" for index in range(values.shape[1])], chosen)


def findings(method, **study):
    """Return the mean false discovery proportion over studies, and the mean of true markers in the top 40."""
    results = []
    for seed in range(16):
        values, design, markers = batched_study(seed, **study)
        factors = correct(values, design, method)[1] if method != "none" else None
        p = run_tests(values, design, factors).tests["1_vs_0"].p
        found = benjamini_hochberg(p) < 0.05
        results.append(
            ((found & ~markers).sum() / max(found.sum(), 1), markers[np.argsort(p)[:40]].sum())
        )
    return np.mean(results, axis=0)


def test_surrogate_variables_match_sva(stored):
    case = stored("batches")
    scores = correct(np.array(case["values"]), design_of({"g": case["group"]}, group="g"), "sva")[1]
    assert scores.shape[1] == case["n_sv"]
    assert np.abs(np.corrcoef(scores.T, np.array(case["sv"]).T)[[0, 1], [2, 3]]).min() > 0.9999


@pytest.mark.parametrize(("given", "expected"), [("values", "combat"), ("gappy", "combat_gappy")])
def test_combat_matches_sva(stored, given, expected):
    case = stored("batches")
    design = design_of({"g": case["group"], "b": case["batch"]}, group="g", batch="b")
    corrected = correct(np.array(case[given], float), design, "combat")[2]
    # With gaps, sva weighs batches by their size and not by their values, and divides by n - 1.
    np.testing.assert_allclose(
        corrected, np.array(case[expected], float), atol=1e-3 if given == "values" else 0.15
    )


@pytest.mark.parametrize("method", [*FINDERS, "combat"])
def test_the_false_discovery_rate_holds_in_an_unbalanced_design(method):
    assert findings(method, known=True)[0] <= 0.075


@pytest.mark.parametrize(
    ("method", "study"),
    [
        ("ruv_rep", {}),
        ("ruv_iii", {}),
        *((m, {"crossing": 0, "repeats": r}) for m in ("sva", "ruv_2") for r in (1, 2)),
    ],
)
def test_a_hidden_batch_is_found_and_markers_return(method, study):
    (false, true), (false_before, true_before) = (
        findings(method, **study),
        findings("none", **study),
    )
    assert false <= 0.075 < false_before and true > true_before + 2


@pytest.mark.parametrize("method", ["sva", "ruv_2", "ruv_rep", "ruv_iii"])
def test_differences_between_subjects_do_not_pass_for_factors(method):
    design = mouse_design(2, 8, 1, 2, 2)
    studies = (
        nested_values(design, 200, [0.5, 0.3, 0.2], np.random.default_rng(seed))
        for seed in range(8)
    )
    assert np.mean([correct(values, design, method)[1].shape[1] for values in studies]) < 0.5


@pytest.mark.parametrize("method", [*FINDERS, "combat"])
def test_a_correction_carries_over_to_new_subjects(method):
    values, design, _ = batched_study(0, known=method in ("combat", "batch_pcs"), crossing=0.3)
    new = design.units % 3 == 0
    correction = correct(values[~new], design.take(~new), method)[0]
    held = design.take(new)
    corrected = correction.apply(values[new], held.batch)
    before, after = (
        np.nanmean(replicate_sd(each, held.units)) for each in (values[new], corrected)
    )
    assert after < 0.35 < before
    np.testing.assert_allclose(correction.apply(values[new][:1], held.batch[:1]), corrected[:1])


def test_given_controls_alone_define_the_factors():
    values, design, _ = batched_study(0, repeats=1)
    values = np.nan_to_num(values, nan=20)
    scores = correct(
        values, design, "ruv_2", factors=1, controls=[f"f{i}" for i in range(100, 150)]
    )[1]
    leading = np.linalg.svd(values[:, 100:150] - values[:, 100:150].mean(axis=0))[0][:, 0]
    assert abs(np.corrcoef(scores[:, 0], leading)[0, 1]) > 0.99999
    with pytest.raises(InputError, match="unwanted.controls"):
        correct(values, design, "ruv_2", controls=["P1", "P2"])
