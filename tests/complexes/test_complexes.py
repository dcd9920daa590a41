from math import comb

import numpy as np
import pytest

from massmark.complexes.analysis import analyse_complexes
from massmark.complexes.presence import overlap_p
from massmark.errors import InputError
from massmark.inference import inputs
from massmark.io.features import FeatureMatrix
from massmark.io.sets import find_members, read_sets
from studies import design_of, inference_settings, settings


def test_random_complexes_approach_the_hypergeometric_limit():
    sizes, overlaps = np.array([4, 10, 10, 25]), np.array([4, 5, 0, 11])
    exact = [
        sum(comb(60, k) * comb(140, n - k) for k in range(x, n + 1)) / comb(200, n)
        for n, x in zip(sizes.tolist(), overlaps.tolist(), strict=True)
    ]
    np.testing.assert_allclose(overlap_p(sizes, overlaps, 200, 60, None, 1), exact)
    np.testing.assert_allclose(overlap_p(sizes, overlaps, 200, 60, 20000, 1), exact, atol=0.007)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("a b\thttp://x\tP1\tP2\n", "a b"),
        ("complex,protein\na b,P1\na b,P2\n", "a b"),
        ("a b\tP1\na b\tP2\n", "a b"),
        (
            "ComplexID\tComplexName\tOrganism\tsubunits(UniProt IDs)\n7\ta b\tHuman\tP1;P2\n",
            "a b (7)",
        ),
    ],
)
def test_sets_are_read_in_each_layout(tmp_path, content, name):
    (tmp_path / "sets").write_text(content)
    assert read_sets(str(tmp_path / "sets")) == {name: ["P1", "P2"]}


def test_members_are_found_by_accession_isoform_or_gene():
    features = {"feature": ["sp|P12345|A_HUMAN", "Q99999-2;O11111"], "gene": ["Abc", "HLA-1"]}
    assert find_members({"P12345", "Q99999", "ABC", "HLA"}, features, "") == {
        "P12345": [0],
        "Q99999": [1],
        "ABC": [0],
    }
    with pytest.raises(InputError, match="sets.gmt: none of its proteins"):
        find_members({"X"}, features, "sets.gmt")


def test_a_hidden_member_is_predicted_and_a_shifted_complex_is_found(tmp_path):
    lines = [f"c{c}\t\t" + "\t".join(f"P{10 * c + m}" for m in range(10)) for c in range(100)]
    (tmp_path / "sets").write_text("\n".join(lines))
    rng, group = np.random.default_rng(0), np.arange(12) // 6
    values = (
        rng.normal(20, 1, 300)
        + rng.normal(0, 0.4, (12, 300))
        + np.outer(group, np.arange(300) // 10 == 2)
    )
    values[:, 5] = values[:6, 15] = np.nan
    names = {"feature": [f"P{i}" for i in range(300)]}
    matrix = FeatureMatrix(
        values, np.zeros(values.shape, bool), names, [], {"matrix": {"scale": "log2"}}
    )
    design = design_of({"g": group}, group="g")
    chosen = (
        settings()["complexes"]
        | inference_settings(design)
        | {"file": str(tmp_path / "sets"), "seed": 1}
    )
    tested = inputs.Tested(matrix, np.ones(12, bool), design, None, np.empty((12, 0)))
    _, missing, tests = analyse_complexes(tested, chosen)
    assert {(row["protein"], row["group"], row["seen_in_other_groups"]) for row in missing} == {
        ("P5", "0", "no"),
        ("P5", "1", "no"),
        ("P15", "0", "yes"),
    }
    assert tests["complex"][np.nanargmin(tests["q"])] == "c2" and tests["difference"][2] > 0.2
