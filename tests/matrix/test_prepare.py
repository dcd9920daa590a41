import numpy as np
import pytest

from massmark.matrix.prepare import Preparation, resolve
from studies import design_of, settings


def prepare(values, design=None, **matrix):
    design = design or design_of(
        {"g": "ab" * (len(values) // 2) + "a" * (len(values) % 2)}, group="g"
    )
    chosen, notices = resolve(values, True, settings(matrix=matrix)["matrix"])
    preparation = Preparation.fit(values, design, chosen)
    return preparation.apply(values, design), preparation, notices


def test_logged_input_is_noticed_and_not_logged_again():
    logs = np.random.default_rng(0).normal(22, 2, (6, 50))
    from_raw, _, silent = prepare(2**logs)
    from_logs, _, notices = prepare(logs)
    np.testing.assert_allclose(from_logs, from_raw)
    np.testing.assert_allclose(
        prepare(logs * np.log10(2), transform={"already_logged": "log10"})[0], from_raw
    )
    assert not silent and "look like logarithms" in notices[0]


def test_without_a_transform_samples_are_scaled_and_not_shifted():
    values = np.random.default_rng(0).lognormal(8, 1, 30) * np.array([[1], [4]])
    np.testing.assert_allclose(prepare(values, transform="none")[0], 2 * values[[0, 0]])


def test_the_shifted_log_keeps_zeros():
    result = prepare(
        np.array([[0.0, 300], [12, 124]]), transform={"method": "shifted_log", "shift": 4}
    )[0]
    np.testing.assert_allclose(result, np.log2([[4, 304], [16, 128]]))


@pytest.mark.parametrize(("method", "bend", "left"), [("linear", 0, 0.07), ("loess", 0.5, 0.1)])
def test_drift_and_batch_steps_are_taken_out_by_the_pooled_qc(method, bend, left):
    rng, order = np.random.default_rng(0), np.arange(122)
    within, is_qc = order % 61 / 60, order % 61 % 4 == 0
    drift = np.outer(within, rng.normal(size=40)) + np.outer(order > 60, rng.normal(size=40))
    truth = 20 + rng.normal(size=(122, 40)) * ~is_qc[:, None]
    logs = truth + drift + bend * np.sin(7 * within)[:, None] + rng.normal(0, 0.05, truth.shape)
    logs[rng.random(logs.shape) < 0.05] = np.nan
    columns = {"g": np.where(is_qc, "QC", order % 2), "order": order, "batch": order > 60}
    design = design_of(columns, group="g", qc_groups=["QC"], run_order="order", batch="batch")
    corrected = prepare(2**logs, design, drift=method, normalise="none")[0]
    assert np.median(np.nanstd(corrected - truth, axis=0)) < left


def test_filters_keep_what_one_group_has_and_drop_what_the_qc_cannot_repeat():
    values = np.full((9, 3), 1000.0)
    values[:3, 0] = values[[0, 1, 3, 4], 1] = np.nan
    values[6:, 2] = [500, 1000, 1500]
    design = design_of({"g": "aaabbbqqq"}, group="g", qc_groups=["q"])
    result, preparation, _ = prepare(
        values, design, filter={"min_detected_share": 0.5, "max_qc_cv": 0.3}
    )
    assert [reason[:6] for reason in preparation.dropped] == ["", "detect", "varies"]
    assert result.shape == (9, 1) and preparation.qc_cv[2] == pytest.approx(0.5)


def test_log_ratios_match_sinari_and_colleagues():
    """Datta & Mertens 2017, ch. 8, Tables 1 and 3, which print natural logs."""
    areas = [
        [4969.01, 6021.65, 3318.04, 68552.31, 55486.38, 27058.15, 15544.28, 9834.52, 4291.44],
        [7272.77, 6704.79, 8614.81, 98730.16, 134177.76, 35674.16, 28190.84, 10905.35, 5562.96],
        [6589.51, 5673.29, 8419.23, 107413.43, 104393.18, 40453.52, 33830.79, 15787.6, 10996.31],
        [7119.19, 6802.57, 8144.94, 98650.74, 90278.81, 29793.74, 17440.5, 8504.92, 3608.09],
        [5880.67, 4774.71, 6249.13, 67389.77, 89762.67, 25233.69, 23333.77, 8539.34, 5624.68],
    ]
    published = [
        [-0.91, -0.72, -1.31, 1.71, 1.5, 0.78, 0.23, -0.23, -1.06],
        [-0.97, -1.05, -0.8, 1.64, 1.95, 0.62, 0.39, -0.56, -1.23],
        [-1.17, -1.31, -0.92, 1.63, 1.6, 0.65, 0.47, -0.29, -0.65],
        [-0.79, -0.83, -0.65, 1.84, 1.75, 0.64, 0.11, -0.61, -1.47],
        [-0.91, -1.12, -0.85, 1.53, 1.82, 0.55, 0.47, -0.54, -0.95],
    ]
    np.testing.assert_allclose(
        prepare(np.array(areas), transform="clr")[0] * np.log(2), published, atol=0.0051
    )


def test_auto_normalises_by_stable_features_when_changes_are_lopsided():
    rng, group = np.random.default_rng(0), np.arange(8) // 4
    design, noise = design_of({"g": group}, group="g"), rng.normal(20, 0.3, (8, 1000))
    assert resolve(2**noise, True, settings()["matrix"])[0]["normalise"]["method"] == "median_ratio"
    values = 2 ** (noise + np.outer(group, np.arange(1000) < 350))

    def bias(method):
        chosen = resolve(values, True, settings(matrix={"normalise": method})["matrix"])[0]
        logs = Preparation.fit(values, design, chosen).apply(values, design)[:, 350:]
        return abs(logs[4:].mean() - logs[:4].mean())

    assert bias("auto") < 0.05 and bias("median_ratio") > 0.2
