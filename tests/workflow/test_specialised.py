"""The optional analyses, each from its example config."""

import shutil

import numpy as np
import pytest
import yaml

from chain import simulate
from formats import write_imzml
from massmark import ROOT
from massmark.cli.draft import draft_study
from massmark.io.results import write_records
from massmark.study.plan import Plan
from runs import example_config, jobs, result, snakemake
from studies import column, read_tsv


def run(folder, name, *targets, **changes):
    shutil.copytree(ROOT / "config", folder / "config", dirs_exist_ok=True)
    snakemake(folder, example_config(name) | changes, *targets)


def figures(folder, scenario="main"):
    return {path.stem for path in (folder / "results" / scenario / "figures").glob("*.svg")}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The three examples on one simulated study share their spectra."""
    return tmp_path_factory.mktemp("study")


def test_a_plan_yields_a_sheet_that_runs(tmp_path):
    run(tmp_path, "planning")
    assert figures(tmp_path) == {"power", "randomisation", "layout_power"}
    assert column(result(tmp_path, "planning/layout.tsv"), "power")[[0, -1]] == pytest.approx(
        [0.05, 1], abs=0.02
    )
    design = {
        "group": "group",
        "subject": "subject",
        "batch": "plate",
        "run_order": "run_order",
        "qc_groups": "QC",
    }
    config = {
        "samples": "results/main/planning/samples.tsv",
        "simulate.enabled": True,
        "design": design,
    }
    started = jobs(tmp_path, config)
    assert "inference_test" in started
    assert not [
        rule for rule in started if rule.startswith(("planning", "bayes", "isotopes", "imaging"))
    ]


def test_the_isotope_example_recovers_its_mixtures(tmp_path):
    run(tmp_path, "isotopes")

    def values(scenario, quantity):
        rows = result(tmp_path, "isotopes/mixtures.tsv", scenario)
        return column([row for row in rows if row["quantity"] == quantity], "value")

    assert values("main", "share +1") == pytest.approx([0.1, 0.4], abs=0.015)
    assert values("labelled", "ratio") == pytest.approx([3, 1 / 3], rel=0.05)
    assert {"isotopes_1", "envelope_2"} <= figures(tmp_path, "labelled")


def test_the_imaging_example_gains_from_neighbours(tmp_path):
    run(tmp_path, "imaging")
    pairs = zip(
        result(tmp_path, "imaging/pixels.tsv"),
        read_tsv(ROOT / "config/examples/pixels.tsv"),
        strict=True,
    )
    right = [
        [ours[key] == true["tissue"] for key in ("alone", "call")]
        for ours, true in pairs
        if not true["region"]
    ]
    alone, smoothed = np.mean(right, axis=0)
    assert smoothed > max(alone + 0.03, 0.9) and {"ion_1", "posterior_1"} <= figures(tmp_path)


def test_an_imzml_file_goes_from_init_to_calls(tmp_path):
    design, simulated = simulate((2, 72, 1, 1, 1), points=3000, peaks=20, resolution=250)
    pixels = {
        (1 + row % 2 * 6 + row // 2 % 6, 1 + row // 12): simulated.spectrum(row)
        for row in range(144)
    }
    pixels[12, 12] *= 0
    write_imzml(tmp_path / "section.imzML", simulated.axis, pixels)
    draft_study(tmp_path / "section.imzML", tmp_path)
    rows = read_tsv(tmp_path / "samples.tsv")
    for row, group in zip(rows[:96], design.group, strict=False):
        row["region"] = group
    write_records(tmp_path / "samples.tsv", list(rows[0]), rows)
    config = yaml.safe_load((tmp_path / "study.yaml").read_text()) | {"shard_size": 100}
    snakemake(tmp_path, config, "results/report.html", "results/provenance.json")
    assert [row["call"] for row in result(tmp_path, "imaging/pixels.tsv")] == [
        *design.group[:-1],
        "",
    ]
    assert "section.ibd" in (tmp_path / "results/provenance.json").read_text()


def test_pixels_in_files_of_their_own_are_one_image(tmp_path):
    (tmp_path / "s.csv").write_text("sample,file,x,y,r\na,a.txt,1,1,u\nb,b.txt,2,1,v\n")
    plan = Plan({"samples": str(tmp_path / "s.csv"), "imaging.labels": "r"}, check_files=False)
    assert plan.nodes["main"]["imaging"].settings["images"] == ["", ""]


def test_the_bayes_example_finds_a_marker(study):
    targets = [f"results/main/{each}" for each in ("truth.tsv", "bayes/inclusion.tsv", "figures")]
    shorter = {"method": "features", "iterations": 40_000}
    run(study, "bayes", "results/whole/bayes/inclusion.tsv", *targets, bayes=shorter)
    truth = result(study, "truth.tsv")
    markers = column(truth, "mz")[np.abs(column(truth, "case_vs_control")) > 0]
    best = max(
        result(study, "bayes/inclusion.tsv", "whole"), key=lambda row: float(row["probability"])
    )
    assert np.abs(markers / float(best["mz"]) - 1).min() < 0.003
    best = max(result(study, "bayes/inclusion.tsv"), key=lambda row: float(row["probability"]))
    assert np.abs(markers / float(best["feature"][2:]) - 1).min() < 0.003
    assert {"inclusion", "model_size"} <= figures(study)


def test_the_blocks_example_scores_every_model(study):
    run(study, "blocks", "results/main/blocks.tsv", "results/main/figures")
    rows = [row for row in result(study, "blocks.tsv") if row["metric"] == "auc"]
    assert len(rows) == 7 and column(rows, "estimate").min() > 0.6 and "blocks" in figures(study)


def test_the_composition_example_draws_its_biplots(study):
    run(study, "composition", "results/main/composition/regression.tsv", "results/main/figures")
    assert 2 <= np.sum(column(result(study, "composition/regression.tsv"), "q") < 0.05) <= 6
    assert {"biplot_form", "biplot_covariance"} <= figures(study)
