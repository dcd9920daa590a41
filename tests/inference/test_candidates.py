import numpy as np
import pytest

from massmark.inference.candidates import Evidence, rank_candidates
from massmark.inference.imputed import analyse_imputed
from massmark.inference.model import build_model
from massmark.inference.partners import find_partners
from massmark.io.features import FeatureMatrix
from massmark.simulate.mice import mouse_design
from studies import inference_settings, nested_values, settings


def test_features_rank_by_all_lines_of_evidence():
    effects = {
        "null": (0.1, 0.6),
        "small": (0.2, 1e-9),
        "fragile": (2, 1e-8),
        "off": (None, None),
        "good": (1, 1e-4),
    }

    def rows(**changes):
        pairs = (effects | changes).items()
        return [
            {"feature": name, "contrast": "c", "log2_fc": fc, "p": p, "q": p}
            for name, (fc, p) in pairs
        ]

    absent = [
        {
            "feature": "off",
            "contrast": "c",
            "p": 1e-3,
            "q": 0.01,
            "detected_compare": 0,
            "detected_against": 1,
        }
    ]
    present = [
        absent[0] | {"feature": name, "p": None, "q": None, "detected_compare": 1}
        for name in effects
    ]
    matrix = FeatureMatrix(
        np.ones((2, 5)), None, {"feature": list(effects)}, [], {"matrix": {"scale": "log2"}}
    )
    evidence = Evidence(rows(), rows(), rows(fragile=(0.1, 0.7)), present + absent, [])
    ranked = rank_candidates(
        matrix, np.ones((2, 5)), evidence, {"fdr": 0.05, "min_fold_change": 1.5}
    )
    assert [(row["feature"], row["evidence"], row.get("concerns")) for row in ranked] == [
        ("good", "strong", ""),
        ("off", "strong", ""),
        ("small", "significant", "small change"),
        ("fragile", "significant", "depends on the correction"),
        ("null", "not_significant", None),
    ]


def test_partners_need_both_the_mass_and_the_correlation():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, 1)) * [1, 1, 1, 0, 1] + rng.normal(0, 0.3, (40, 5))
    mz = np.array([13648, 6824.5, 13670, 13686, 9000])
    assert find_partners(mz, None, values, 200) == [
        None,
        (0, "2+ ion"),
        (0, "sodium adduct"),
        None,
        None,
    ]


def imputed_test(values, design, **impute):
    chosen = settings(matrix={"impute": {"method": "chained"} | impute})["matrix"]["impute"] | {
        "seed": 1
    }
    options = inference_settings(design, moderate=False) | {"impute": chosen}
    return analyse_imputed(values, design, build_model(design), options).tests["IL6_vs_WT"]


@pytest.mark.parametrize(
    ("sizes", "sds"), [((2, 12, 1, 1, 1), [0.5]), ((2, 6, 1, 1, 3), [0.4, 0.3])]
)
def test_rubins_rules_keep_the_null_rate(sizes, sds):
    design = mouse_design(*sizes)
    values = nested_values(design, 1500, sds, np.random.default_rng(0))
    assert 0.025 < np.mean(imputed_test(values, design, below_limit=False).p < 0.05) < 0.07


def test_respecting_the_detection_limit_restores_a_fold_change():
    design = mouse_design(2, 30, 1, 1, 1)
    values = np.random.default_rng(0).normal(size=(60, 200)) + design.level_codes[:, None]
    values[values < 0] = np.nan
    assert imputed_test(values, design).estimate.mean() == pytest.approx(1, abs=0.08)
    assert imputed_test(values, design, below_limit=False).estimate.mean() < 0.6
