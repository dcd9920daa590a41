import re

import numpy as np

from massmark.io.results import write_records
from runs import performance, result, snakemake
from studies import column, read_tsv


def run(folder, study, **design):
    config = {"samples": str(study / "samples.tsv"), "input": {"kind": "maldi"}}
    snakemake(folder, config | {"design": {"group": "group"} | design}, "results/report.html")


def test_species_are_told_apart(data, tmp_path):
    run(tmp_path, data / "maldi/species", subject="culture")
    assert performance(tmp_path, "accuracy") >= 0.97


def test_a_model_of_some_cultures_names_the_species_of_the_others(data, tmp_path):
    rows = read_tsv(data / "maldi/species/samples.tsv")
    rows = [row | {"file": str(data / "maldi/species" / row["file"])} for row in rows]
    species = {row["culture"]: row["group"] for row in rows}
    held = list(species)[::3]
    old, new = ([row for row in rows if (row["culture"] in held) == side] for side in (False, True))
    write_records(tmp_path / "old.tsv", list(rows[0]), old)
    write_records(tmp_path / "new.tsv", ["sample", "file", "culture"], new)
    config = {"samples": "old.tsv", "design": {"group": "group", "subject": "culture"}}
    snakemake(
        tmp_path, config | {"prediction": {"samples": "new.tsv"}}, "results/main/predictions.tsv"
    )
    calls = {row["subject"]: row["call"] for row in result(tmp_path, "predictions.tsv")}
    assert calls == {culture: species[culture] for culture in held}


def test_breast_cancer_is_discriminated_and_the_vendors_peaks_are_found(data, tmp_path):
    run(tmp_path, data / "maldi/breast_seldi", qc_groups=["QC"])
    assert performance(tmp_path, "auc") >= 0.85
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
