import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from massmark.numeric.isotopes import ELEMENTS, distribution, monoisotopic_mass
from massmark.simulate.peptides import digest, formula_of


@given(st.dictionaries(st.sampled_from(list(ELEMENTS)), st.integers(0, 40), max_size=4))
def test_a_distribution_equals_convolving_atom_by_atom(formula):
    expected = np.eye(8)[0]
    for element in (element for element, count in formula.items() for _ in range(count)):
        expected = np.convolve(expected, ELEMENTS[element][1])[:8]
    np.testing.assert_allclose(distribution(formula, 8), expected, rtol=1e-6, atol=1e-14)


def test_a_peptide_of_albumin_has_its_known_mass():
    assert digest("AKHLVDEPQNLIKRPAAAAAK") == ["HLVDEPQNLIK", "RPAAAAAK"]
    assert monoisotopic_mass(formula_of("HLVDEPQNLIK")) == pytest.approx(1304.7088, abs=1e-3)
