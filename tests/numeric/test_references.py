import numpy as np
import pytest

from massmark.arrays import benjamini_hochberg
from massmark.numeric.components import principal_components
from massmark.numeric.lowess import lowess
from massmark.numeric.quantiles import quantile_reference, to_quantiles


@pytest.mark.parametrize("name", ["tied", "gappy"])
def test_quantile_normalisation_matches_limma(stored, name):
    values, expected = (
        np.array(stored("spectra")[key], float) for key in (name, f"{name}_quantiles")
    )
    reference = quantile_reference(values, values.shape[1])
    np.testing.assert_allclose(
        [to_quantiles(row, reference) for row in values], expected, rtol=1e-7
    )


def test_lowess_matches_r(stored):
    x, y, expected = (np.array(stored("spectra")[key]) for key in ("x", "y", "lowess"))
    np.testing.assert_allclose(np.interp(np.sort(x), *lowess(x, y, 0.5)), expected, atol=1e-5)


def test_benjamini_hochberg_matches_r_and_passes_over_missing_tests(stored):
    q = benjamini_hochberg(np.array([np.nan, *stored("spectra")["p"]]))
    np.testing.assert_allclose(q, [np.nan, *stored("spectra")["q"]], rtol=1e-7)


@pytest.mark.parametrize("shape", [(8, 20), (20, 8)])
def test_principal_components_match_the_singular_value_decomposition(shape):
    values = np.random.default_rng(0).normal(5, 1, shape)
    left, singular, _ = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    scores, shares = principal_components(values, 2)
    np.testing.assert_allclose(np.abs(scores), np.abs(left * singular)[:, :2], atol=1e-9)
    np.testing.assert_allclose(shares, singular[:2] ** 2 / np.sum(singular**2))
