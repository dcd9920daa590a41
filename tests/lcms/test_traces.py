from dataclasses import replace

import numpy as np
import pytest

from lcms_runs import run_of, simulated, xnet_windows
from massmark.io.spectra.scans import Scan
from massmark.lcms.reading import read_run
from massmark.lcms.run import Run
from massmark.lcms.scoring import trace_scores
from massmark.lcms.traces import find_peaks
from massmark.lcms.tracking import track
from massmark.simulate.lcms import clear_traces
from studies import settings

TRACES = settings()["lcms"]["traces"]
TIME = np.arange(400.0)


def peaks_of(*ions, **chosen):
    """Each ion is an m/z and a chromatogram. Values under 100 are not recorded."""
    rng, mz = np.random.default_rng(0), np.array([each[0] for each in ions])
    table = np.array([each[1] for each in ions]).T * rng.lognormal(0, 0.05, (len(TIME), len(ions)))
    scans = [
        Scan(
            t,
            1,
            np.append(90, mz[row > 100] * rng.normal(1, 1e-6, np.sum(row > 100))),
            np.append(100, row[row > 100]),
            True,
        )
        for t, row in zip(TIME, table, strict=True)
    ]
    return find_peaks(Run.of(scans, {}), TRACES | {"width_s": 10} | chosen)[0]


def bell(centre, height=1e5):
    return height * np.exp(-0.5 * ((TIME - centre) / 4) ** 2)


def test_a_peak_has_its_time_mass_and_area():
    found = peaks_of((500, bell(100.3)))
    assert (found.time, found.mz) == (
        pytest.approx([100.3], abs=0.3),
        pytest.approx([500], rel=1e-6),
    )
    assert found.area == pytest.approx([1e5 * 4 * np.sqrt(2 * np.pi)], rel=0.03)


def test_multi_peak_traces_are_split_and_a_background_is_no_peak():
    assert peaks_of((500, bell(100) + bell(118, 4e4))).time == pytest.approx([100, 118], abs=1)
    assert peaks_of((500, 2e4 + bell(200)), (600, 5e4 + 0 * TIME)).time == pytest.approx(
        [200], abs=1
    )


def test_a_broken_trace_is_rejoined():
    found = peaks_of((500, bell(100) * (np.abs(TIME - 100.5) > 2)), max_misses=1)
    assert len(found.mz) == 1 and found.start < 90 < 110 < found.end


def test_a_contested_centroid_goes_to_the_track_of_like_intensity():
    x, level = np.array([0, 2.0] * 5 + [0.9, 3]), np.array([9.0, 4] * 5 + [4, 9])
    labels = track(np.arange(0, 13, 2), x, np.ones(12), level, 0.0, 4.0, 1)
    assert labels.tolist() == [0, 1] * 5 + [1, 0]


@pytest.mark.parametrize("chosen", [{"noise_points": 0}, {"noise_points": 1000}, {"noise": 2}])
def test_simulated_traces_are_found(chosen):
    run, truth = run_of(simulated(peaks=200, **chosen))
    peaks, labels = find_peaks(run, TRACES)
    clear, doubtful = clear_traces(truth, run.intensity)
    assert trace_scores(clear, labels, run.intensity, doubtful)["f1"] >= 0.95
    assert peaks.record["width_s"] == pytest.approx(9.5, rel=0.2)
    assert peaks.record["error_ppm"] == pytest.approx(1.4 * chosen.get("noise", 1), rel=0.4)
    scaled = find_peaks(replace(run, intensity=run.intensity / 1024, times=run.times * 4), TRACES)[
        0
    ]
    np.testing.assert_allclose(scaled.time, 4 * peaks.time, rtol=1e-5)


def test_the_metrics_by_eye():
    truth, found = np.array([0, 0, 0, 1, 1, 1, -1, -1]), np.array([0, 0, 1, 2, -1, -1, 0, -1])
    assert trace_scores(truth, found, np.array([2.0, 2, 1, 1, 1, 1, 2, 6])) == pytest.approx(
        {
            "sensitivity": 1 / 2,
            "precision": 1 / 3,
            "f1": 0.4,
            "quantitation_error": 0.2,
            "sample_sensitivity": 0.5,
            "sample_specificity": 0.75,
        }
    )


def test_xnets_labelled_traces_are_found(data):
    windows = xnet_windows(data)
    sizes = [truth.max() + 1 for _, truth in windows]
    recalls = [
        trace_scores(t, find_peaks(r, TRACES)[1], r.intensity)["sensitivity"] for r, t in windows
    ]
    assert sum(sizes) == 152 and np.average(recalls, weights=sizes) >= 0.9


@pytest.mark.parametrize("name", ["LB12HL_AB", "S30657"])
def test_mzml_and_mzxml_twins_give_the_same_peaks(data, name):
    chosen = settings()["lcms"]["read"] | {"infusion": False}
    sources = (
        {"files": [str(data / f"lcms/rams/{name}.{kind}.gz")], "name": ""}
        for kind in ("mzML", "mzXML")
    )
    one, other = (find_peaks(read_run(source, chosen), TRACES)[0] for source in sources)
    assert len(one.mz) > 100 and len(set(one.polarity)) == 1 + (name == "S30657")
    for key in ("mz", "time", "area"):
        np.testing.assert_allclose(getattr(one, key), getattr(other, key), rtol=1e-3)
