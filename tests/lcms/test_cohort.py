from dataclasses import replace

import numpy as np
import pytest

from lcms_runs import run_of, simulated, true_peaks
from massmark.arrays import nearest
from massmark.lcms import ridges
from massmark.lcms.cohort import build_features
from massmark.lcms.correspond import Pool
from massmark.lcms.elastic import best_warp, square_root_slope
from massmark.lcms.fill import finish, remeasure
from massmark.lcms.frozen import measure_new
from massmark.lcms.scoring import ridge_scores
from massmark.lcms.traces import find_peaks
from massmark.simulate.mzml import write_mzml
from studies import settings


def lcms(**chosen):
    return settings(lcms=chosen)["lcms"] | {"infusion": False}


def matched(matrix, study):
    """Return each true trace's feature, and whether it is close."""
    mz, time = (np.array(matrix.features[key])[:, None] for key in ("mz", "rt_s"))
    apart = np.hypot((mz / study.mz - 1) / 8e-6, (time - study.time[study.peptide]) / 30)
    return apart.argmin(axis=0), apart.min(axis=0) < 1


@pytest.mark.parametrize(
    ("method", "low", "high"), [("landmarks", 0, 1.5), ("elastic", 0, 4), ("none", 6, 40)]
)
def test_shifted_runs_are_matched(method, low, high):
    study = simulated(8, peaks=250, scans=900, shift_s=20)
    runs = true_peaks(study, 8)
    matrix = build_features(runs, lcms(retention=method))[0]
    column, close = matched(matrix, study)
    right = [
        matrix.values[row, column[r.record["traces"]]] == r.area[:-100]
        for row, r in enumerate(runs)
    ]
    assert np.mean(np.concatenate(right)) > 0.97 and low < matrix.notes["lcms"]["scatter_s"] < high
    assert close.sum() / matrix.values.shape[1] > 0.95


def test_no_run_is_the_reference():
    runs = true_peaks(simulated(5), 5)
    forward, backward = (build_features(each, lcms())[0] for each in (runs, runs[::-1]))
    np.testing.assert_array_equal(forward.values, backward.values[::-1])


@pytest.mark.parametrize("seed", range(5))
def test_a_group_has_one_peak_of_a_run_at_most(seed):
    rng = np.random.default_rng(seed)
    pool = Pool(np.sort(rng.integers(4, size=500)), *rng.uniform(0, 8, (3, 500)))
    labels = pool.group(1, 1)
    assert len(set(zip(labels, pool.run, strict=True))) == 500 and np.bincount(labels).max() == 4


def test_elastic_alignment_recovers_a_known_warp():
    axis = np.arange(300.0)
    truth = axis + 12 * np.sin(np.pi * axis / 299) ** 2
    centres = np.array([40, 90, 130, 200, 250])
    curve = np.exp(-0.5 * ((axis[:, None] - centres) / 5) ** 2) @ [1, 3, 2, 1, 2]
    warp = best_warp(square_root_slope(np.interp(truth, axis, curve)), square_root_slope(curve), 30)
    assert np.abs(warp - truth)[centres - 8].max() < 1


def test_envelopes_get_their_charge_and_can_be_merged():
    study = simulated(6, peaks=200)
    runs = true_peaks(study, 6, missing=0.05)
    matrix, _, _ = build_features(runs, lcms())
    column = matched(matrix, study)[0]
    for key, truth in (("charge", study.charge), ("isotope", study.isotope)):
        assert np.mean(np.array(matrix.features[key], float)[column] == truth) > 0.95
    traces, targets, _ = build_features(runs, lcms(envelopes="merge"))
    merged = finish(traces, np.ones(traces.values.shape), targets)
    assert set(merged.features["isotope"]) == {0}
    assert merged.values.sum() == pytest.approx(np.nan_to_num(traces.values, nan=1).sum())
    # Evenly spaced traces whose heights no molecule has are no envelope.
    upside_down = [replace(each, area=1 / each.area**2) for each in runs]
    assert (
        np.mean([z is None for z in build_features(upside_down, lcms())[0].features["charge"]])
        > 0.6
    )


def test_gaps_and_new_runs_are_measured_as_the_study_was(tmp_path):
    study = simulated(4)
    runs = [run_of(study, row)[0] for row in range(4)]
    traces, targets, warps = build_features(
        [find_peaks(run, lcms()["traces"])[0] for run in runs], lcms()
    )
    again = np.array([remeasure(run, row, targets, warps) for row, run in enumerate(runs)])
    assert np.nanmedian(np.abs(again / traces.values - 1)) < 0.07
    matrix = finish(traces, again, targets)
    assert (
        matrix.filled.any() and (matrix.filled == np.isnan(traces.values) & ~np.isnan(again)).all()
    )
    write_mzml(tmp_path / "new", study.run(2)[0])
    sources = [{"files": [str(tmp_path / "new")], "name": "new"}]
    new = measure_new(sources, {"settings": lcms(), "targets": vars(targets)})
    assert np.mean(np.isclose(new.values[0], matrix.values[2], rtol=0.01, equal_nan=True)) > 0.97


def infusion_scores(method, seed=1):
    run, truth = run_of(study := simulated(seed=seed, infusion=True, peaks=400, scans=60))
    peaks, labels = ridges.find_ridges(run, lcms()["traces"] | lcms(ridges=method)["ridges"])
    clear = study.mz[study.height > 3000]
    recall = np.mean(np.abs(peaks.mz[nearest(peaks.mz, clear)] / clear - 1) < 4e-6)
    return ridge_scores(truth, labels, run.mz, run.intensity) | {
        "recall": recall,
        "ridges": len(peaks.mz),
    }


@pytest.mark.parametrize("method", ridges.METHODS)
def test_infusion_ridges_are_found(method):
    scores = infusion_scores(method)
    assert scores["recall"] > 0.95 and scores["purity"] > 0.95 and scores["nmi"] > 0.97


def test_merging_on_the_larger_p_is_the_better_reading(monkeypatch):
    larger = infusion_scores("statistical")
    monkeypatch.setitem(
        ridges.METHODS, "statistical", (lambda *a: ridges.statistical(*a, np.min), 4.0)
    )
    smaller = infusion_scores("statistical")
    assert (
        larger["nmi"] > smaller["nmi"] and larger["ntpd_intensity"] < smaller["ntpd_intensity"] / 2
    )


def test_modified_bins_split_at_a_minimum_by_eye():
    u, intensity = np.array([0.5, 1.5, 2.5, 3.5, 4.5, 9.5]), np.array([1.0, 9, 1, 3, 2, 1])
    assert ridges.modified_bin(u, intensity).tolist() == [0, 0, 0, 1, 1, 2]
