import numpy as np
import pytest
from scipy import linalg, stats
from sklearn.decomposition import PCA

from bloemberg import true_positive_rates
from lcms_runs import run_of, simulated
from massmark.mwda import analysis, slices
from massmark.mwda.cube import Cube, sorted_centroids
from studies import design_of, settings


@pytest.mark.parametrize("classes", [2, 3])
def test_a_slice_equals_pca_then_lda_and_anova(classes):
    y, x = np.arange(15) % classes, np.random.default_rng(0).normal(size=(15, 40))
    x -= x.mean(axis=0)
    scores = PCA(4).fit_transform(x)
    means = np.array([scores[y == k].mean(axis=0) for k in range(classes)])[y]
    expected = linalg.eigvalsh(means.T @ means, (scores - means).T @ (scores - means))[-1]
    basis = slices.class_basis(y)
    assert slices.fisher_quotients(slices.components(x[None])[0][..., :4], basis)[
        0
    ] == pytest.approx(expected)
    f = stats.f_oneway(*(x[y == k] for k in range(classes))).statistic.max()
    assert slices.best_t(x[None], np.sum(x**2, axis=0)[None], basis) == pytest.approx(np.sqrt(f))


def test_the_knee_of_a_scree_plot():
    assert slices.scree_knees(np.array([[90, 70, 40, 1, 0.9, 0.8, 0.7, 0]])) == [3]


def test_bloembergs_simulation():
    rates = {
        s: np.mean([true_positive_rates(s, seed, 400) for seed in range(4)], axis=0)
        for s in (0, 50, 100)
    }
    assert abs(rates[0][0] - rates[0][1]) < 0.1 and rates[0].min() > 0.8
    assert all(rates[shift][0] > rates[shift][1] + 0.05 for shift in (50, 100))


def cube_of(study, design, folder, rows):
    extents = []
    for place, row in enumerate(rows):
        run = run_of(study, row)[0]
        run.record["total"] = float(run.intensity.sum())
        table, extent = sorted_centroids(run)
        np.save(folder / f"{place}.npy", table)
        extents.append(extent)
    return Cube([folder / f"{place}.npy" for place in range(len(rows))], extents, design.units)


def test_markers_are_placed_in_mass_and_time_whatever_the_blocks(tmp_path, monkeypatch):
    study = simulated(12, peaks=40, markers=3, log2_fc=3, scans=150, shift_s=1, noise_points=10)
    design, chosen = (
        design_of({"g": np.arange(12) % 2}, group="g"),
        settings()["mwda"] | {"seed": 1, "components": 3},
    )
    cube = cube_of(study, design, tmp_path, range(12))
    table = analysis.analyse_cube(cube, design, chosen)
    markers = study.abundance.effects[1][study.peptide] != 0
    for best in np.argsort(-table["fisher"])[:8]:
        own = np.argmin(np.abs(study.mz - table["precise_mz"][best]))
        assert markers[own] and abs(study.mz[own] - table["precise_mz"][best]) < 0.011
        assert abs(study.time[study.peptide[own]] - table["rt_s"][best]) < 8
    monkeypatch.setattr(analysis, "_BLOCK_CELLS", 500_000)
    np.testing.assert_allclose(
        analysis.analyse_cube(cube, design, chosen)["fisher"], table["fisher"], rtol=1e-6
    )


def test_replicates_give_no_false_hits(tmp_path):
    study, rows = simulated(10, peaks=200, markers=0, scans=100), np.repeat(np.arange(10), 3)
    design = design_of({"g": rows % 2, "m": rows}, group="g", subject="m")
    chosen = settings(mwda={"level": 0.001})["mwda"] | {"seed": 1}
    table = analysis.analyse_cube(cube_of(study, design, tmp_path, rows), design, chosen)
    assert 0.01 < np.mean(table["p"] < 0.05) < 0.1
