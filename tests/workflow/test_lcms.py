import re

import numpy as np
import yaml

from lcms_runs import simulated
from massmark import ROOT
from massmark.io.results import write_table
from massmark.simulate.mzml import write_mzml
from runs import result, snakemake
from studies import column, read_tsv


def test_the_simulated_example_finds_its_markers(tmp_path):
    config = yaml.safe_load((ROOT / "config/examples/lcms_simulated.yaml").read_text())
    snakemake(tmp_path, config | {"samples": str(ROOT / config["samples"])}, "results/report.html")
    truth, mz = (
        result(tmp_path, "truth.tsv"),
        {r["feature"]: float(r["mz"]) for r in result(tmp_path, "features.tsv")},
    )
    markers = column(truth, "mz")[column(truth, "treated_vs_control") != 0]
    best = [mz[row["feature"]] for row in result(tmp_path, "candidates.tsv")[:25]]
    assert np.sum(np.abs(markers[:, None] / best - 1).min(axis=0) < 5e-6) >= 24
    assert (
        min(float(r["value"]) for r in result(tmp_path, "trace_scores.tsv") if r["metric"] == "f1")
        >= 0.95
    )
    assert any(row["feature"] for row in result(tmp_path, "mwda.tsv"))
    report = (tmp_path / "results/report.html").read_text()
    assert all(
        each in report
        for each in ("Base-peak chromatograms after", "Candidate 6", "Fisher-quotient")
    )


def test_infusions_with_a_blank_and_a_broken_file_reach_predictions(tmp_path):
    study = simulated(8, infusion=True, peaks=40, scans=20, log2_fc=2, noise_points=5)
    for row in range(8):
        write_mzml(tmp_path / f"{row}", study.run(row)[0])
    study.height[study.peptide > 3] = 1
    write_mzml(tmp_path / "blank", study.run(0)[0])
    (tmp_path / "broken").write_bytes((tmp_path / "0").read_bytes()[:5000])
    names = [*"012345", "blank", "broken"]
    write_table(
        tmp_path / "old.tsv", {"sample": names, "file": names, "g": [*"ababab", "blank", "a"]}
    )
    write_table(tmp_path / "new.tsv", {"sample": ["6", "7"], "file": ["6", "7"]})
    config = {
        "samples": "old.tsv",
        "input": {"kind": "infusion"},
        "prediction": {"samples": "new.tsv"},
    }
    snakemake(
        tmp_path,
        config | {"design": {"group": "g", "blank_groups": "blank"}},
        "results/report.html",
    )
    assert [row["status"] for row in result(tmp_path, "samples.tsv")[-3:]] == [
        "ok",
        "excluded",
        "excluded",
    ]
    features = result(tmp_path, "features.tsv")
    dropped = column(features, "mz")[[row["reason"] == "as high in the blanks" for row in features]]
    assert (
        len(dropped) > 10
        and (np.abs(study.mz[study.peptide <= 3, None] - dropped).min(axis=0) < 0.02).all()
    )
    assert [row["call"] for row in result(tmp_path, "predictions.tsv")] == ["a", "b"]


def test_faahko_recovers_xcms_features_and_the_known_marker(data, tmp_path):
    folder = data / "lcms/faahKO"
    config = {
        "samples": str(folder / "samples.tsv"),
        "input": {"kind": "lcms"},
        "design": {"group": "condition"},
    }
    snakemake(tmp_path, config, "results/report.html")
    ours = {
        row["feature"]: (float(row["mz"]), float(row["rt_s"]))
        for row in result(tmp_path, "features.tsv")
    }

    def found(wanted, names):
        return (
            (np.abs(np.array([ours[name] for name in names]) - wanted) <= [0.2, 30])
            .all(axis=1)
            .any()
        )

    theirs = read_tsv(folder / "xcms_centwave_features.tsv")
    assert (
        np.mean([found((float(row["mzmed"]), float(row["rtmed"])), ours) for row in theirs]) >= 0.9
    )
    assert found((326.2, 3418), [row["feature"] for row in result(tmp_path, "candidates.tsv")[:5]])


def test_high_resolution_runs_give_openms_features(data, tmp_path):
    files = sorted((data / "lcms/openms_qc3").glob("*.mzML.gz"))
    write_table(tmp_path / "s.tsv", {"sample": [*"abc"], "file": files, "g": ["x"] * 3})
    config = {
        "samples": "s.tsv",
        "input": {"kind": "lcms"},
        "design": {"group": "g"},
        "lcms.align.min_frequency": 0,
    }
    snakemake(tmp_path, config, "results/main/features.tsv")
    text = (data / "lcms/openms_qc3/QualityControl_1_in1.featureXML").read_text()
    theirs = np.array(re.findall(r'(?s)<position dim="1">(.*?)<.*?<charge>(\d)', text), float)
    theirs, features = theirs[theirs[:, 1] > 0], result(tmp_path, "features.tsv")
    near = np.abs(column(features, "mz") / theirs[:, :1] - 1) < 1e-5
    assert (near & (column(features, "charge") == theirs[:, 1:])).any(axis=1).mean() > 0.8
