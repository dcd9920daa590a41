import re

import numpy as np

from runs import performance, result, snakemake
from studies import column


def run(folder, study, **design):
    config = {"samples": str(study / "samples.tsv"), "input": {"kind": "maldi"}}
    snakemake(folder, config | {"design": {"group": "group"} | design}, "results/report.html")


def test_species_are_told_apart(data, tmp_path):
    run(tmp_path, data / "maldi/species", subject="culture")
    assert performance(tmp_path, "accuracy") >= 0.97


def test_breast_cancer_is_discriminated_and_the_vendors_peaks_are_found(data, tmp_path):
    run(tmp_path, data / "maldi/breast_seldi", qc_groups=["QC"])
    assert performance(tmp_path, "auc") >= 0.84
    header = (data / "maldi/breast_seldi/ciphergen_peak_table.csv").read_text().partition("\n")[0]
    vendor = np.array(re.findall(r"M(\d+\.\d+)", header), float)
    ours = column(result(tmp_path, "features.tsv"), "mz")
    assert (
        len(vendor) == 20 and np.sum(np.abs(ours[:, None] / vendor - 1).min(axis=0) < 0.003) >= 18
    )


def test_serum_replicates_count_as_their_patients(data, tmp_path):
    run(tmp_path, data / "maldi/fiedler_subset", subject="patient", batch="site")
    assert "16 samples from 8 subjects" in (tmp_path / "results/report.html").read_text()
    assert {row["component"] for row in result(tmp_path, "variance.tsv")} == {"patient", "residual"}
