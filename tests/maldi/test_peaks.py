import numpy as np
import pytest

from chain import align, find_peaks, score, simulate
from massmark.maldi.peaks import PeakFinder
from massmark.maldi.survey import Survey
from studies import settings

MZ = np.linspace(2000, 4000, 20001)
SURVEY = Survey(MZ, MZ / 1000, {})
CENTRES, HEIGHTS = np.array([2200.03, 3000.0, 3007.5, 3800.06]), np.array([500, 2000, 1000, 300.0])
SDS = CENTRES / 1000 / 2.3548


def finder(**options):
    return PeakFinder(SURVEY, settings(maldi={"peaks": options})["maldi"]["peaks"])


def spectrum():
    peaks = HEIGHTS * np.exp(-0.5 * np.minimum(((MZ[:, None] - CENTRES) / SDS) ** 2, 99))
    return np.float32([peaks.sum(axis=1) + np.random.default_rng(0).normal(20, 1, len(MZ))])


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("height", HEIGHTS),
        ("area", 0.9815 * HEIGHTS * SDS * 2.5066),
        ("gaussian_area", HEIGHTS * SDS * 2.5066),
    ],
)
def test_gaussians_are_found_and_measured_above_the_floor(method, expected):
    found = finder(method=method, snr=8).detect(spectrum())
    np.testing.assert_allclose(found.mz, CENTRES, atol=0.03)
    np.testing.assert_allclose(found.value, expected, rtol=0.01)


def test_remeasuring_agrees_with_detection_and_stays_positive_in_noise():
    values = finder().remeasure(spectrum(), np.array([[*CENTRES, 3900]]))[0]
    np.testing.assert_allclose(values[:4], finder(snr=8).detect(spectrum()).value, rtol=0.005)
    assert 0 < values[4] < 8


def test_a_spectrum_of_zeros_has_no_peaks():
    assert not len(finder().detect(np.zeros((2, len(MZ)), np.float32)).mz)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"drift_ppm": 1500},
        {"peaks": 250, "points": 30000},
        {"resolution": 5000, "points": 80000, "drift_ppm": 200},
    ],
)
def test_the_default_chain_recovers_simulated_peaks_and_fold_changes(options):
    design, simulated = simulate((2, 16, 2, 1, 1), seed=3, **options)
    peaks, survey = find_peaks(simulated, 64)
    result = score(design, simulated, align(peaks, 64, survey))
    assert result["recall"] >= 0.95 and result["precision"] >= 0.95
    assert result["fold_change"] == pytest.approx(1, abs=0.15)
