from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from massmark.errors import InputError
from massmark.isotopes.analysis import distributions, fit_envelopes
from massmark.isotopes.mixtures import fit_labelling, shift_probabilities, shifted, unmix
from massmark.numeric.isotopes import ELEMENTS, averagine
from studies import settings

WATER = np.array([0.04, 0.01, 0.95])


def test_a_distribution_is_the_convolution_of_its_atoms():
    atoms = ["C"] * 20 + ["H"] * 25 + ["O"] * 4 + ["S", "Cl", "Cl"]
    exact, rows = (
        reduce(np.convolve, (ELEMENTS[each][1] for each in atoms)),
        distributions(["C20H25O4SCl2"]),
    )
    assert [row["probability"] for row in rows] == pytest.approx(exact[exact > 1e-6])
    assert distributions(["C6H12O6"])[0]["mass"] == pytest.approx(180.06339, abs=1e-5)


@pytest.mark.parametrize("text", ["c6h12", "C6Xx2", "C999999", "Ca(OH)2"])
def test_a_bad_formula_is_refused(text):
    with pytest.raises(InputError, match="no formula like"):
        distributions([text])


@given(st.lists(st.floats(0, 100), min_size=3, max_size=3), st.floats(600, 4000))
def test_shifted_envelopes_are_unmixed(amounts, mass):
    patterns = np.array([shifted(averagine(mass, 9), shift, 9) for shift in range(3)])
    assert unmix(amounts @ patterns, patterns)[0] == pytest.approx(amounts, abs=1e-6)


def test_the_shifts_are_those_of_the_markov_chain():
    """At each exchange, one of the two oxygens is replaced from the water."""
    one = np.tile(WATER, (3, 1))
    step = (np.kron(one, np.eye(3)) + np.kron(np.eye(3), one)) / 2
    states = expm(2.4 * (step - np.eye(9)))[0]
    exact = np.bincount(np.add.outer(range(3), range(3)).ravel(), states)
    assert shift_probabilities(1 - np.exp(-1.2), WATER) == pytest.approx(exact)


@pytest.mark.parametrize("known", [True, False])
def test_a_ratio_of_three_is_recovered_under_incomplete_labelling(known):
    pattern, rng = averagine(1500, 6), np.random.default_rng(0)
    clean = np.pad(pattern, (0, 4)) + 3 * np.convolve(pattern, shift_probabilities(0.7, WATER))
    fits = [
        fit_labelling(clean + rng.normal(0, 0.003, 10), pattern if known else None, WATER)[0]
        for _ in range(20)
    ]
    mean = {key: np.mean([each[key] for each in fits]) for key in fits[0]}
    assert (mean["ratio"], mean["exchanged"]) == pytest.approx((3, 0.7), rel=0.02)
    assert mean["naive_ratio"] < 1.8
    assert mean["ratio_se"] == pytest.approx(np.std([each["ratio"] for each in fits]), rel=0.5)


def test_label_impurities_are_removed(tmp_path):
    (tmp_path / "p.csv").write_text("tag;m0;m1;m2\n114;92,5;7,5;0\n115;2;92;6\n116;0;3;97\n")
    (tmp_path / "e.csv").write_text("scan,m0,m1,m2\none,96.5,200.5,303\n")
    given = {"envelopes": str(tmp_path / "e.csv"), "model": {"patterns": str(tmp_path / "p.csv")}}
    found = {
        row["quantity"]: row["value"]
        for row in fit_envelopes(settings(isotopes=given)["isotopes"])[0]
    }
    assert [found[f"amount {tag}"] for tag in (114, 115, 116)] == pytest.approx([100, 200, 300])
