import csv
import re

import numpy as np
import pytest

from browser import browse
from massmark.io.results import write_matrix, write_table
from massmark.report.prose import WORDING
from massmark.study.schema import load_schema
from runs import result, snakemake
from studies import batched_study, column

CONFIG = {"samples": "samples.tsv", "input": {"kind": "table", "table": "table.tsv"}}


def write_study(folder, values, design):
    write_table(folder / "samples.tsv", {"sample": design.samples} | design.columns)
    write_matrix(
        folder / "table.tsv", [f"f{i}" for i in range(values.shape[1])], design.samples, 2**values
    )


def test_scenarios_run_side_by_side_from_a_table_to_candidates(tmp_path):
    values, design, markers = batched_study(0, known=True, size=150)
    values[design.level_codes == 1, -1] = values[:, -2] = np.nan
    write_study(tmp_path, values, design)
    scenarios = {
        "ruv": {"unwanted": "ruv_rep", "matrix": {"normalise": "quantile", "impute": "knn"}},
        "combat": {"unwanted": "combat", "inference": {"formula": "~ g + b + (1 | m)"}},
        "pooled": {
            "matrix": {"impute": {"method": "chained", "imputations": 3}},
            "inference": {"values": "imputed"},
        },
    }
    config = CONFIG | {
        "design": {"group": "g", "subject": "m", "batch": "b"},
        "classification": {"splits": 4},
    }
    snakemake(tmp_path, config | {"scenarios": scenarios}, "results/report.html")
    for scenario in ("main", *scenarios):
        best = [row["feature"] for row in result(tmp_path, "candidates.tsv", scenario)[:16]]
        assert "f149" in best and sum(markers[int(name[1:])] for name in best) >= 12, scenario
    compared = result(tmp_path, "sensitivity.tsv", "")
    assert [(row["n_scenarios"], row["n_same_sign"]) for row in compared[:5]] == [("4", "4")] * 5
    for row in compared:
        own = [
            result(tmp_path, "differential.tsv", each)[int(row["feature"][1:])]
            for each in ("main", *scenarios)
        ]
        assert int(row["n_significant"]) == np.sum(column(own, "q") < 0.05)
        assert float(row["log2_fc_max"]) == np.nanmax(column(own, "log2_fc"))
    tests = result(tmp_path, "differential.tsv")
    assert [(row["status"], row["p"]) for row in tests[-2:]] == [
        ("no_values", ""),
        ("not_estimable", ""),
    ]
    # The corrected matrix is never tested, and the formula spells out the design's own model.
    np.testing.assert_allclose(
        column(result(tmp_path, "differential.tsv", "combat"), "p"), column(tests, "p")
    )
    assert list(result(tmp_path, "factors.tsv", "ruv")[0]) == ["sample", "W1"]
    report = (tmp_path / "results/report.html").read_text()
    assert "ruv_rep sees only what differs between replicates" in report and "Johnson, Li" in report
    assert "hold in all 4 scenarios" in report and "Specification curve" in report


def test_odd_names_and_paths_stay_text(tmp_path):
    names = [
        "</script><img src=x>",
        "=1+1",
        "{x}",
        "../../a",
        "a'b\"c",
        "datum.x",
        "001",
        "1E5",
        "NA",
        "a,b",
    ]
    values = np.random.default_rng(0).lognormal(10, 0.3, (10, 30))
    values[:5, :8] *= 50
    (folder := tmp_path / "é {a} b\\c $x").mkdir()
    groups = ["../a b/{c}"] * 5 + ["=<b>1.0</b>"] * 5
    with open(folder / "s {0}.csv", "w", encoding="utf-16") as stream:
        csv.writer(stream).writerows([("Sample", "g"), *zip(names, groups, strict=True)])
    with open(folder / "t\\é.csv", "w", encoding="utf-8") as stream:
        rows = zip([*names, *range(20)], *values, strict=True)
        csv.writer(stream).writerows([("id", *names), *rows])
    config = {
        "samples": "s {0}.csv",
        "input": {"kind": "table", "table": "t\\é.csv"},
        "design.group": "g",
    }
    snakemake(folder, config | {"classification.splits": 4})
    assert [row["sample"] for row in result(folder, "samples.tsv")] == [
        names[0],
        "'=1+1",
        *names[2:],
    ]
    for path in folder.glob("results/**/*.tsv"):
        assert not re.search(r'(^|[\t\n])"?=', path.read_text()), path
    seen = browse(folder / "results/report.html", tmp_path, "<img")
    assert [row[1] for row in seen["rows"]] == names[:1] and not seen["images"]


def test_a_jobs_complaint_is_said_again_at_the_end(tmp_path):
    (tmp_path / "samples.tsv").write_text("sample\tg\na\tx\nb\ty\n")
    (tmp_path / "table.tsv").write_text("feature\ta\tb\n")
    printed = snakemake(tmp_path, CONFIG | {"design.group": "g"}, fails=True)
    assert (
        "massmark: table.tsv: it has a header but no rows" in printed.rpartition("Error in rule")[2]
    )


def test_a_design_too_small_to_analyse_still_reaches_the_report(tmp_path):
    values, design, _ = batched_study(0, n=1, size=3)
    write_study(tmp_path, values, design)
    snakemake(tmp_path, CONFIG | {"design": {"group": "g", "subject": "m"}})
    report = (tmp_path / "results/report.html").read_text()
    assert (
        "No feature was tested: a test needs 2 subjects" in report
        and "No classifier was scored" in report
    )
    assert result(tmp_path, "differential.tsv") == []


@pytest.mark.parametrize(
    "step", [step for step in WORDING["sentences"] if "." in step or step == "unwanted"]
)
def test_every_method_has_a_sentence_for_the_methods_paragraph(step):
    section = load_schema()
    for key in step.split("."):
        section = section[key]
    methods = set(section["method"]["of"]) - {"none", "auto"} if "method" in section else {"some"}
    assert methods <= set(WORDING["sentences"][step])
