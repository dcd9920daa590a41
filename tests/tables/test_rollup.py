from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize

from massmark.errors import InputError
from massmark.io.features import FeatureMatrix
from massmark.tables.grouping import assign_proteins
from massmark.tables.rollup import roll_up, with_proteins
from massmark.tables.summaries import METHODS, maxlfq, median_polish, robust_ridge, top_n, total
from studies import settings


def peptides(seed, missing=0.15, noise=0.15, size=40):
    """Return log2 (samples, peptides), their proteins, and the true (samples, proteins)."""
    rng = np.random.default_rng(seed)
    protein, truth = (
        np.repeat(np.arange(size), rng.integers(3, 9, size)),
        rng.normal(20, 1, (8, size)),
    )
    logs = (
        truth[:, protein] + rng.normal(0, 2, len(protein)) + rng.normal(0, noise, (8, len(protein)))
    )
    return np.where(rng.random(logs.shape) < missing, np.nan, logs), protein, truth


def rolled(values, proteins, logged="no", peptide=None, **chosen):
    features = {
        "feature": [f"r{i}" for i in range(len(proteins))],
        "proteins": list(map(str, proteins)),
    }
    features |= {"peptide": peptide} if peptide else {}
    raw = FeatureMatrix(values, np.zeros(values.shape, bool), features, [], {"table": {}})
    return roll_up(
        with_proteins(raw), settings(rollup=chosen)["rollup"] | {"already_logged": logged}
    )


def test_median_polish_reproduces_tukeys_example():
    """The deaths by sport of R's ?medpolish, whose column effects are 0, -1 and 0."""
    deaths = np.array([[14, 15, 14], [7, 4, 7], [8, 2, 10], [15, 9, 10], [0, 2, 0]], float)
    level, offsets = median_polish(deaths[None], {})
    assert level.tolist() == [[8, 7, 8]] and offsets.tolist() == [[6, -1, 0, 2, -8]]


def test_maxlfq_equals_least_squares_on_the_pairs():
    y = peptides(0, missing=0.4)[0][:, :6].T
    pairs = [(a, b) for a, b in combinations(range(8), 2) if np.isfinite(y[:, a] + y[:, b]).any()]
    system = np.array([np.eye(8)[a] - np.eye(8)[b] for a, b in pairs])
    expected = np.linalg.lstsq(system, [np.nanmedian(y[:, a] - y[:, b]) for a, b in pairs])[0]
    level = maxlfq(y[None], {})[0][0]
    np.testing.assert_allclose(level - level.mean(), expected, atol=1e-9)
    assert np.sum(2**level) == pytest.approx(np.nansum(2**y))
    apart = np.array([[[3, 4, np.nan, np.nan], [np.nan, np.nan, 9, np.nan]]])
    np.testing.assert_allclose(maxlfq(apart, {})[0], [[3, 4, 9, np.nan]])


def test_robust_ridge_minimises_hubers_loss():
    y = peptides(1, missing=0.1)[0][:, :7].T[None]
    y[0, 2, 3] += 4
    (level,), (offsets,) = robust_ridge(y, {})
    rest, n = y[0] - offsets[:, None] - level, np.isfinite(y).sum()
    scale = 1.4826 * np.nanmedian(np.abs(rest)) * np.sqrt(n / (n - 14))
    penalty = scale**2 / np.mean(median_polish(y, {})[1] ** 2)

    def loss(point):
        sizes, limit = np.abs(y[0] - point[:7, None] - point[7:]), 1.345 * scale
        huber = np.where(sizes < limit, sizes**2, 2 * limit * sizes - limit**2)
        return np.nansum(huber) + penalty * np.sum(point[:7] ** 2)

    best = minimize(loss, np.append(np.zeros(7), np.full(8, 20.0))).x
    np.testing.assert_allclose(level, best[7:], atol=0.005)


def test_sum_and_top_n_by_eye():
    y = np.log2([[[1, 2], [8, np.nan], [4, 6]]])
    np.testing.assert_allclose(2 ** total(y, {})[0], [[13, 8]])
    np.testing.assert_allclose(2 ** top_n(y, {"peptides": 2})[0], [[6, 6]])


@pytest.mark.parametrize("method", METHODS)
def test_every_method_recovers_profiles_and_applies_to_new_samples(method):
    logs, protein, truth = peptides(2, missing=0 if method in ("sum", "top_n") else 0.15)
    matrix, learned = rolled(2**logs, protein, method=method)
    errors = np.log2(matrix.values) - truth
    assert np.nanmedian(np.nanstd(errors, axis=0)) < 0.12
    assert matrix.features["peptides"] == np.bincount(protein).tolist()
    again = learned.apply(2**logs)
    assert np.nanmedian(np.abs(np.log2(again / matrix.values))) < 0.03
    np.testing.assert_array_equal(learned.apply(2 ** logs[3:4]), again[3:4])
    in_log10 = rolled(logs * np.log10(2), protein, "log10", method=method)[0].values
    np.testing.assert_allclose(10**in_log10, matrix.values, rtol=1e-3)


def test_shared_peptides_follow_the_stated_rule():
    lists = ["A", "A;B", "A;C", "C", "D;E", "E;D", ""]
    assert assign_proteins({"feature": list("abcdefg"), "proteins": lists}) == (
        ["A", "A", "A", "C", "D;E", "D;E", ""],
        [False, False, True, False, False, False, False],
    )
    values = np.array([[1.0, 2, 4, 8, 16, 32, 64]])
    assert rolled(values, lists, method="sum")[0].values == pytest.approx(np.array([[3, 8, 48]]))
    razor = rolled(values, lists, method="sum", shared="razor", min_peptides=2)[0]
    assert razor.values == pytest.approx(np.array([[7, 48]]))
    assert sum(razor.notes["rollup"]["left_out"].values()) == 2


def test_peptides_can_be_tested_themselves():
    values, names = np.array([[1.0, 2, 4]]), ["AK", "AK", "CK"]
    matrix = rolled(values, "PPP", peptide=names, method="sum", level="peptide")[0]
    assert matrix.features == {"feature": ["AK", "CK"], "protein": ["P", "P"]}
    assert rolled(values, "PPP", method="none")[0].values is values
    with pytest.raises(InputError, match="no row is left"):
        rolled(values, "PPP", min_peptides=9)
