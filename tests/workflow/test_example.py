import json
from xml.etree import ElementTree

import numpy as np
import pytest

from browser import browse
from massmark.arrays import nearest
from runs import performance, result, snakemake
from studies import column


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    snakemake(folder, None)
    return folder


def test_the_simulated_markers_are_found(example):
    truth, features = result(example, "truth.tsv"), result(example, "features.tsv")
    match = nearest(column(features, "mz"), column(truth, "mz"))
    found = np.abs(column(features, "mz")[match] - column(truth, "mz")) < column(truth, "fwhm") / 2
    assert found.mean() >= 0.95 and found.sum() / len(features) >= 0.95
    tests = [
        row for row in result(example, "differential.tsv") if row["contrast"] == "FFStat3_vs_WT"
    ]
    effect = column(truth, "FFStat3_vs_WT")
    markers = np.abs(effect) == 1
    assert np.median(column(tests, "log2_fc")[match][markers] / effect[markers]) == pytest.approx(
        1, abs=0.15
    )
    significant = column(tests, "q")[match] < 0.05
    assert significant[markers].all() and significant[effect == 0].sum() <= 1
    assert performance(example, "accuracy") > 0.9


def test_provenance_lists_settings_versions_and_checksums(example):
    record = json.loads((example / "results/provenance.json").read_text())
    assert record["format_version"] == 1 and record["versions"]["numpy"] == np.__version__
    assert record["settings"]["main"]["maldi"]["baseline"]["method"] == "clsa"
    assert [len(each) for each in record["input_sha256"].values()] == [64] * (2 * 144 + 1)


def test_every_figure_is_saved_as_svg(example):
    files = list((example / "results/main/figures").glob("*.svg"))
    assert len(files) == (example / "results/report.html").read_text().count('<div class="chart">')
    assert {"steps.svg", "volcano_1.svg", "qc_level_by_spot.svg"} <= {file.name for file in files}
    assert all(ElementTree.parse(file).getroot().tag.endswith("svg") for file in files)


@pytest.mark.parametrize("width", [1300, 500])
def test_a_browser_draws_the_report_and_searches_its_tables(example, tmp_path, width):
    feature = result(example, "candidates.tsv")[40]["feature"]
    seen = browse(example / "results/report.html", tmp_path, feature.upper(), width)
    assert seen["figures"] > 20 and [row[1] for row in seen["rows"]] == [feature]


def test_a_changed_setting_reruns_only_what_depends_on_it(example):
    assert "Nothing to be done" in snakemake(example, None, "--dry-run")
    printed = snakemake(example, None, "--dry-run", "--config", "inference={moderate: false}")
    assert (
        "rule inference_test" in printed
        and "rule maldi_" not in printed
        and "rule matrix_" not in printed
    )
