import numpy as np
import pytest

from chain import simulate, survey_of
from massmark.io.shards import shard_writer
from massmark.maldi import baseline, normalise, smooth, transform
from massmark.maldi.survey import Survey
from studies import settings

FAMILIES = {"transform": transform, "smooth": smooth, "baseline": baseline}


def step(family, survey, **options):
    chosen = settings(maldi={family: options})["maldi"][family]
    return FAMILIES[family].METHODS[chosen["method"]](survey, chosen)


@pytest.fixture(scope="module")
def study():
    _, simulated = simulate(points=6000, peaks=30, resolution=300)
    return (
        simulated,
        survey_of(simulated, 8),
        np.float32([simulated.spectrum(row) for row in range(8)]),
    )


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("smooth", {"method": "savitzky_golay", "width_points": 21}),
        ("smooth", {"method": "moving_average", "width_points": 9}),
        ("baseline", {"method": "snip", "iterations": 25}),
        ("baseline", {"method": "top_hat", "width_points": 41}),
    ],
)
def test_methods_match_maldiquant(stored, family, options):
    reference = stored("spectra")
    survey = Survey(np.array(reference["mz"]), np.full(300, 12.0), {})
    result = step(family, survey, **options)(np.float32([reference["intensity"]]))
    np.testing.assert_allclose(result[0], reference[options["method"]], atol=1e-3)


@pytest.mark.parametrize(
    ("family", "method"), [(f, m) for f, each in FAMILIES.items() for m in each.METHODS]
)
def test_a_spectrum_is_untouched_and_owes_nothing_to_its_neighbours(study, family, method):
    _, survey, block = study
    block = np.vstack([block[:3], np.zeros_like(block[:1])])
    before, apply = block.copy(), step(family, survey, method=method)
    result = apply(block)
    assert (block == before).all() and result.dtype == np.float32 and not result[3].any()
    assert (apply(block[1:2])[0] == result[1]).all()


def test_transforms_by_hand(study):
    block = np.float32([[-1, 0, 9]])
    assert step("transform", study[1], method="sqrt")(block).tolist() == [[0, 0, 3]]
    assert step("transform", study[1], method="shifted_log", shift=3)(block).tolist() == [[0, 0, 2]]


def test_a_widening_window_keeps_a_polynomial(study):
    curve = np.float32([np.polyval([3, -2, 0, 1, 5], np.linspace(-1, 1, 6000))])
    np.testing.assert_allclose(step("smooth", study[1])(curve), curve, atol=1e-4)


@pytest.mark.parametrize("method", baseline.METHODS)
def test_automatic_baselines_leave_the_peaks(study, method):
    simulated, survey, _ = study
    sd = simulated.fwhm(simulated.mz) / 2.355
    peaks = 1000 * np.exp(
        -0.5 * np.minimum(((survey.mz[:, None] - simulated.mz) / sd) ** 2, 99)
    ).sum(axis=1)
    result = step("baseline", survey, method=method)(
        np.float32([peaks + 2000 * np.exp(-survey.mz / 5000)])
    )[0]
    assert np.median(np.interp(simulated.mz, survey.mz, result)) == pytest.approx(1000, rel=0.05)
    assert np.abs(np.median(result[peaks < 1])) < 20


def test_detrending_spares_a_weak_peak_on_a_slope(study):
    survey = study[1]
    peak = 50 * np.exp2(
        -4 * np.minimum(((survey.mz - 4000) / np.interp(4000, survey.mz, survey.fwhm)) ** 2, 9)
    )
    block = np.float32([peak + 20000 - survey.mz])
    kept = [
        step("baseline", survey, detrend=each)(block)[0, peak > 5].sum() / peak[peak > 5].sum()
        for each in (True, False)
    ]
    assert kept[0] == pytest.approx(1, abs=0.1) and kept[1] < 0.7


def normalised(folder, survey, block, method):
    chosen = settings(maldi={"normalise": method})["maldi"]["normalise"]
    with shard_writer(folder / "shard.npy", *block.shape) as write:
        write(0, block)
    reference = normalise.learn_reference([str(folder / "shard.npy")], survey, chosen)
    return normalise.normalise_block(block, 0, survey, reference, chosen)


@pytest.mark.parametrize("method", normalise.METHODS)
def test_normalisation_undoes_a_gain_and_skips_an_empty_spectrum(tmp_path, study, method):
    result = normalised(
        tmp_path, study[1], study[2][0] * np.float32([[1], [3], [0], [0.5]]), method
    )
    np.testing.assert_allclose(result[[1, 3]], result[[0, 0]], rtol=0.01)
    assert result[0].std() > 0.5 * result[0].mean() and not result[2].any()


@pytest.mark.parametrize("method", ["quantile", "loess", "cyclic_loess"])
def test_curved_normalisation_undoes_a_compressed_response(tmp_path, study, method):
    result = normalised(tmp_path, study[1], study[2][0] ** np.float32([[1], [0.8], [1.1]]), method)
    assert np.quantile(np.abs(np.log2(result[1] / result[2])), 0.99) < 0.03


def test_total_ion_current_matches_maldiquant_up_to_a_constant(tmp_path, stored):
    reference = stored("spectra")
    mz = np.array(reference["mz"])
    result = normalised(tmp_path, Survey(mz, mz, {}), np.float32([reference["intensity"]]), "tic")
    np.testing.assert_allclose(result[0] / np.ptp(mz), reference["tic"], rtol=1e-5)
