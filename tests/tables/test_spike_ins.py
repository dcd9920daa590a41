"""Default settings on public data of known composition."""

import csv
import gzip

import numpy as np
import pytest

from massmark.arrays import benjamini_hochberg
from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.matrix.prepare import Preparation, resolve
from massmark.tables.read import read_table
from massmark.tables.rollup import roll_up
from studies import design_of, inference_settings, read_tsv, settings


def compare(sheet, table, compared, reference, only="", **options):
    """Return the features, and the test of two groups alone."""
    rows = [
        r
        for r in read_tsv(sheet)
        if r["condition"] in (compared, reference) and only in r["sample"]
    ]
    chosen = settings(input={"table": str(table)} | options)
    raw = read_table([row["sample"] for row in rows], [], chosen["input"])
    raw = roll_up(raw, chosen["rollup"] | {"already_logged": "auto"})[0]
    design = design_of({"g": [row["condition"] for row in rows]}, group="g", reference=reference)
    steps = Preparation.fit(raw.values, design, resolve(raw.values, True, chosen["matrix"])[0])
    counts = {"peptides": np.array(raw.features["peptides"])} if "peptides" in raw.features else {}
    tested = analyse(
        steps.apply(raw.values, design),
        design,
        build_model(design),
        inference_settings(design) | counts,
    )
    return raw.features, tested.tests[f"{compared}_vs_{reference}"]


def score(features, test, true, total):
    marked = np.array([name in true for name in features["feature"]])
    hits = marked[np.argsort(test.p)[: np.sum(~np.isnan(test.p))]]
    precision = np.cumsum(hits) / np.arange(1, len(hits) + 1)
    return precision[hits].sum() / total, int(np.sum((benjamini_hochberg(test.p) < 0.05) & ~marked))


def test_the_spike_ins_are_ranked_at_least_as_well_as_by_limma(data):
    ramus, chlamy, apples = (
        data / "tables" / n for n in ("ups1_ramus_maxquant", "ups1_chlamy", "spiked_apples")
    )
    with gzip.open(ramus / "proteinGroups.txt.gz", "rt") as stream:
        ups = {
            r["Protein IDs"]
            for r in csv.DictReader(stream, delimiter="\t")
            if "generic_ups" in r["Fasta headers"]
        }
    scores = [
        score(
            *compare(ramus / "samples.tsv", ramus / "proteinGroups.txt.gz", f"{a}amol", f"{b}amol"),
            ups,
            48,
        )
        for a, b in ((25000, 12500), (12500, 5000), (5000, 2500))
    ]
    found = compare(
        chlamy / "samples.tsv",
        chlamy / "peptides.tsv",
        "fmol50",
        "fmol25",
        protein_pattern="^(.*)--",
    )
    ups = {name for name in found[0]["feature"] if "UPS" in name}
    scores.append(score(*found, ups, len(ups)))
    markers = {row["feature"] for row in read_tsv(apples / "pos_markers.tsv")}
    scores.append(
        score(
            *compare(apples / "pos_samples.tsv", apples / "pos_matrix.tsv", "group1", "control"),
            markers,
            22,
        )
    )
    precision, false = np.transpose(scores)
    gain = precision - [0.932, 0.943, 0.787, 0.972, 0.351]
    assert gain.min() >= -0.02 and gain.mean() > 0 and false.sum() <= 38


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("FragPipe_MSFragger_combined_ion.tsv", "DDA"),
        ("MaxQuant_evidence_sample.txt", "DDA"),
        ("sage_sample_input_lfq.tsv", "DDA"),
        ("DIA_Fragpipe_combined_ion.tsv", "AIF"),
        ("DIANN_1.9_beta_sample_report.tsv", "AIF"),
    ],
)
def test_the_ratios_of_three_species_are_recovered(data, file, kind):
    folder = data / "tables/proteobench_hye"
    features, test = compare(folder / "samples.tsv", folder / file, "A", "B", kind)
    names = features["feature"]
    if "DIANN" in file:
        entries = {row["Protein.Group"]: row["Protein.Names"] for row in read_tsv(folder / file)}
        names = [entries[name] for name in names]
    for row in read_tsv(folder / "truth.tsv"):
        own = test.estimate[[name.endswith(row["species"]) for name in names]]
        assert np.nanmedian(own) == pytest.approx(np.log2(float(row["ratio_A_over_B"])), abs=0.3)
