import numpy as np
import pytest

from chain import simulate, survey_of
from massmark.io.spectra.spectrum import Spectrum
from massmark.maldi.grid import choose_grid, is_centroided, resample
from studies import settings

AUTO = settings()["maldi"]["read"]


@pytest.mark.parametrize(("resolution", "points"), [(200, 8000), (700, 50000), (4000, 100000)])
def test_peak_widths_are_learned(resolution, points):
    _, simulated = simulate(resolution=resolution, points=points, peaks=40)
    survey = survey_of(simulated, 6)
    np.testing.assert_allclose(
        np.interp(simulated.mz, survey.mz, survey.fwhm), simulated.fwhm(simulated.mz), rtol=0.12
    )


def test_unequal_axes_share_the_range_that_they_have_in_common():
    axes = [
        np.linspace(2000, 9000, 5000),
        np.linspace(2100, 9500, 5200),
        np.linspace(1900, 3000, 800),
    ]
    spectra = [Spectrum(mz, 2 * mz) for mz in axes]
    grid = choose_grid(spectra, AUTO)
    assert grid[[0, -1]] == pytest.approx([2100, 9000], abs=2)
    np.testing.assert_allclose(resample(spectra[1], grid), 2 * grid)


def test_dropped_zeros_return():
    mz = np.linspace(1000, 2000, 20001)
    intensity = np.maximum(np.sin(mz / 3), 0.7) - 0.7
    sparse = Spectrum(mz[intensity > 0], intensity[intensity > 0])
    assert not is_centroided(sparse)
    np.testing.assert_allclose(resample(sparse, mz[100:-400]), intensity[100:-400], atol=1e-9)
    assert np.diff(choose_grid([sparse], AUTO)).max() < 0.07


def test_centroids_are_told_from_profiles():
    rng = np.random.default_rng(0)
    for size in (30, 300, 5000):
        assert is_centroided(Spectrum(np.sort(rng.uniform(2000, 9000, size)), np.ones(size)))
    assert not is_centroided(
        Spectrum(np.unique((np.linspace(30, 60, 40000) ** 2).round(2)), np.ones(1))
    )
