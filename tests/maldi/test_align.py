from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chain import align
from massmark.maldi.align.dynamic import best_path
from massmark.maldi.align.vote import vote
from massmark.maldi.peaklist import Peaks
from massmark.maldi.survey import Survey

GRID = np.linspace(1900, 12000, 500)
PROFILE, CENTROID = Survey(GRID, GRID / 700, {}), Survey(np.empty(0), np.empty(0), {})
TRUE_MZ = 2000 * np.exp(np.cumsum(np.random.default_rng(0).uniform(0.006, 0.045, 60)))


def peak_lists(n, drift=4e-4, has=None, offsets=0, seed=0):
    """Return drifting peaks with some noise peaks, and the true peak of each; -1 for noise."""
    rng = np.random.default_rng(seed)
    along = np.interp(np.log(TRUE_MZ), np.log(TRUE_MZ[[0, -1]]), [-1, 1])
    shifts = drift * rng.standard_normal((n, 3)) @ [along**0, 0.4 * along, 0.4 * along**2] + offsets
    mz = np.hstack(
        [
            TRUE_MZ * (1 + shifts + rng.normal(0, 4e-5, shifts.shape)),
            rng.uniform(2000, 9000, (n, 2)),
        ]
    )
    keep = rng.random(mz.shape) < 0.9
    keep[:, :60] &= True if has is None else has
    rows, peak = np.nonzero(keep)
    order = np.lexsort((mz[keep], rows))
    snr = np.where(peak < 60, rng.lognormal(3, 0.5, len(peak)), 3)
    return Peaks(rows, mz[keep], snr, snr).take(order), np.where(peak < 60, peak, -1)[order]


def assert_whole(aligned, truth, share=0.98):
    assert len(aligned.mz) == 60
    assert np.mean(aligned.feature[truth >= 0] == truth[truth >= 0]) > share


@pytest.mark.parametrize("survey", [PROFILE, CENTROID], ids=["profile", "centroid"])
@pytest.mark.parametrize("method", ["warp", "dynamic", "vote"])
def test_every_method_matches_drifting_peaks(method, survey):
    peaks, truth = peak_lists(300)
    aligned = align(peaks, 300, survey, method=method)
    assert_whole(aligned, truth, 0.98 if method == "warp" else 0.9)
    np.testing.assert_allclose(aligned.mz, TRUE_MZ, rtol=1.5e-4)


def test_the_default_keeps_peaks_whole_in_ten_thousand_spectra():
    peaks, truth = peak_lists(10_000, drift=8e-4)
    assert_whole(align(peaks, 10_000, PROFILE), truth)


def test_spectra_that_share_few_peaks_and_a_small_group_keep_their_own():
    kind = np.repeat([0, 1, 2], [45, 45, 10])
    peaks, truth = peak_lists(
        100, has=(np.arange(60) % 4 == kind[:, None]) | (np.arange(60) % 4 == 3)
    )
    assert_whole(align(peaks, 100, PROFILE), truth)


@pytest.mark.parametrize("shifted", [1, 50])
def test_a_miscalibrated_spectrum_or_batch_is_brought_in(shifted):
    peaks, truth = peak_lists(100, drift=2e-4, offsets=0.003 * (np.arange(100) < shifted)[:, None])
    aligned = align(peaks, 100, PROFILE)
    assert_whole(aligned, truth)
    assert np.mean(~np.isnan(aligned.values[0])) > 0.8


def test_a_single_spectrum_keeps_its_peaks():
    peaks, _ = peak_lists(1)
    np.testing.assert_allclose(align(peaks, 1, PROFILE).mz, peaks.mz)


def test_the_busiest_window_votes_first():
    labels = vote(np.array([0.0, 0.9, 1.7, 1.8, 1.9, 2.6, 5.0]))
    assert (labels == labels[2]).tolist() == [False, True, True, True, True, True, False]


@given(
    st.dictionaries(
        st.tuples(st.integers(0, 4), st.integers(0, 4)), st.floats(0.1, 1), min_size=1, max_size=8
    )
)
def test_the_path_is_the_best_of_all_that_do_not_cross(gains):
    pairs = sorted(gains, key=lambda pair: (pair[0], -pair[1]))
    best = max(
        sum(map(gains.get, chosen))
        for size in range(1, 6)
        for chosen in combinations(pairs, size)
        if all(a[0] < b[0] and a[1] < b[1] for a, b in combinations(chosen, 2))
    )
    gain = np.array([gains[pair] for pair in pairs])
    assert gain[best_path(*np.array(pairs).T.copy(), gain, 5)].sum() == pytest.approx(best)
