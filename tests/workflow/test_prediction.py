import numpy as np

from chain import simulate
from cohorts import simulate_cohort
from massmark.io.results import write_matrix, write_table
from runs import result, snakemake

PERFORMANCE = "results/main/classification/performance.tsv"


def write_cohort(folder, stem, seed, n, order=slice(None)):
    values, columns = simulate_cohort(seed, n=n, effect=3, missing=0.02)
    samples, features = [f"s{row}" for row in range(len(values))], [f"f{i}" for i in range(60)]
    write_table(folder / f"{stem}_sheet.tsv", {"sample": samples} | columns)
    write_matrix(folder / f"{stem}.tsv", features[order], samples, values[:, order])


def test_a_table_is_predicted_and_jobs_do_not_change_the_numbers(tmp_path):
    write_cohort(tmp_path, "old", 0, 12)
    write_cohort(tmp_path, "new", 1, 3, order=slice(57, None, -1))
    chosen = {"splits": 6, "permutations": 9, "classifiers": ["lda", "ridge"]}
    config = {
        "samples": "old_sheet.tsv",
        "input": {"kind": "table", "table": "old.tsv"},
        "design": {"group": "g", "subject": "m", "batch": "b"},
        "prediction": {"samples": "new_sheet.tsv", "table": "new.tsv"},
    }
    snakemake(tmp_path, config | {"classification": chosen})
    rows = result(tmp_path, "predictions.tsv")
    assert [row["call"] for row in rows if row["classifier"] == "lda"] == list("000111")
    assert "best one&#39;s score is optimistic" in (tmp_path / "results/report.html").read_text()
    scores = (tmp_path / PERFORMANCE).read_text()

    (other := tmp_path / "other").mkdir()
    write_cohort(other, "old", 0, 12)
    del config["prediction"]
    snakemake(
        other, config | {"classification": chosen | {"splits_per_job": 4}}, PERFORMANCE, cores=1
    )
    assert (other / PERFORMANCE).read_text() == scores


def test_a_saved_model_alone_classifies_raw_spectra(tmp_path):
    design, study = simulate((2, 9, 1, 1, 2), points=6000, peaks=40, resolution=400, log2_fc=2)
    for row, sample in enumerate(design.samples):
        study.write_bruker(row, tmp_path / sample)
    (tmp_path / "broken").write_text("no spectrum")
    columns = {"sample": design.samples, "file": design.samples} | design.columns
    new = np.arange(36) >= 28
    write_table(tmp_path / "old.tsv", {k: np.array(v)[~new].tolist() for k, v in columns.items()})
    unlabelled = {k: [*np.array(columns[k])[new], "broken"] for k in ("sample", "file", "mouse")}
    write_table(tmp_path / "new.tsv", unlabelled)
    config = {"samples": "old.tsv", "design": {"group": "genotype", "subject": "mouse"}}
    snakemake(tmp_path, config | {"maldi": {"normalise": "quantile"}}, "results/main/model.zip")

    (other := tmp_path / "other").mkdir()
    applied = {"model": "../results/main/model.zip", "samples": "../new.tsv"}
    snakemake(other, {"prediction": applied})
    rows = result(other, "predictions.tsv")
    assert [row["call"] for row in rows] == ["WT", "IL6", "WT", "IL6", ""]
    assert rows[-1]["status"] == "excluded"
    snakemake(other, {"prediction": applied, "shard_size": 3, "seed": 2}, "--forceall")
    assert result(other, "predictions.tsv") == rows
