import numpy as np
import pytest

from massmark.arrays import benjamini_hochberg
from massmark.io.design import codes
from massmark.matrix.prepare import Preparation, resolve
from massmark.tables.read import read_table
from massmark.unwanted.correction import FINDERS, fit_correction
from massmark.unwanted.diagnostics import replicate_sd
from runs import performance, result, snakemake
from studies import design_of, read_tsv, run_tests, settings


def prepared(sheet, table, **roles):
    rows = read_tsv(sheet)
    design = design_of({name: [row[name] for row in rows] for name in rows[0]}, **roles)
    values = read_table(design.samples, [], settings(input={"table": str(table)})["input"]).values
    chosen = resolve(values, True, settings()["matrix"])[0]
    return Preparation.fit(values, design, chosen).apply(values, design), design


@pytest.mark.parametrize("method", [*FINDERS, "combat"])
def test_correction_brings_the_repeats_of_an_animal_closer(data, method):
    folder, roles = (
        data / "tables/mtbls79",
        {"group": "Class", "subject": "Class2", "batch": "Batch"},
    )
    values, design = prepared(
        folder / "samples.tsv", folder / "matrix.tsv.gz", **roles, qc_groups=["QC"]
    )
    corrected = fit_correction(
        values, design, [], settings(unwanted=method)["unwanted"] | {"seed": 1}
    )[2]
    before, after = (
        np.nanmedian(replicate_sd(each, codes(design.subject))) for each in (values, corrected)
    )
    assert after < 0.9 * before


def test_splits_of_one_tissue_give_no_findings(data):
    folder = data / "tables/netprot_renal"
    values, design = prepared(
        folder / "RCC_samples.tsv", folder / "RCC_matrix.tsv", group="condition"
    )
    series = [sample[:2] for sample in design.samples]

    def findings(groups, **roles):
        split = design_of({"g": groups, "series": series}, group="g", **roles)
        return int(
            np.sum(benjamini_hochberg(run_tests(values, split).tests["True_vs_False"].p) < 0.05)
        )

    assert [findings([each in ("N1", other) for each in series]) for other in ("N2", "N4")] == [
        0,
        0,
    ]
    # Series N1 and N3 really differ from N2 and N4, which only a model of the series can allow for.
    alternate = [each in ("N1", "N3") for each in series]
    assert findings(alternate, subject="series") <= 2 < findings(alternate)
    rng = np.random.default_rng(0)
    assert np.mean([findings(rng.permutation([True, False] * 6)) == 0 for _ in range(100)]) > 0.8


def test_sacurine_finds_the_known_effects_of_age(data, tmp_path):
    folder = data / "tables/sacurine"
    config = {
        "samples": str(folder / "samples.tsv"),
        "input": {"kind": "table", "table": str(folder / "matrix.tsv")},
        "design": {
            "group": "sampleType",
            "qc_groups": ["pool"],
            "outcome": "age",
            "covariates": ["gender"],
        },
        "matrix": {"drift": "loess", "filter": {"max_qc_cv": 0.3}},
    }
    config["design"] |= {"batch": "batch", "run_order": "injectionOrder"}
    snakemake(tmp_path, config, "results/report.html")
    falling = [
        row["feature"]
        for row in result(tmp_path, "candidates.tsv")[:5]
        if float(row["log2_fc"]) < 0
    ]
    assert "Dehydroepiandrosterone 3-glucuronide" in falling


def test_paired_tumours_reach_the_report(data, tmp_path):
    folder = data / "tables/netprot_renal"
    config = {
        "samples": str(folder / "RC_samples.tsv"),
        "design": {"group": "condition", "subject": "patient"},
    }
    snakemake(
        tmp_path,
        config | {"input": {"kind": "table", "table": str(folder / "RC_matrix.tsv")}},
        "results/report.html",
    )
    assert (
        "(1 | patient) + (1 | patient:condition)" in (tmp_path / "results/report.html").read_text()
    )


def test_prostate_peaks_are_classified(data, tmp_path):
    folder = data / "tables/prostate_peaks"
    config = {
        "samples": str(folder / "samples.tsv"),
        "input": {"kind": "table", "table": str(folder / "matrix.tsv.gz")},
        "design": {"group": "group", "subject": "patient"},
    }
    snakemake(tmp_path, config, "results/main/classification/performance.tsv")
    assert performance(tmp_path, "accuracy") >= 0.95
