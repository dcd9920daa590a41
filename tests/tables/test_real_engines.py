"""Every public search-engine table, against a naive reading of the same file."""

import csv
import gzip
import re

import numpy as np
import pytest

from massmark.tables.read import read_table
from studies import settings

HYE = [f"LFQ_Orbitrap_{{}}_Condition_{c}_Sample_Alpha_0{n}" for c in "AB" for n in "123"]
DDA, AIF = ([name.format(kind) for name in HYE] for kind in ("DDA", "AIF"))
ION = ["Modified Sequence", "Charge"]
MSSTATS = ["PeptideSequence", "PrecursorCharge", "ProductCharge"]
KEEP_ALL = {
    "remove_decoys": False,
    "remove_contaminants": False,
    "remove_site_only": False,
    "max_q": 1,
}


def rows_of(path, prefixes=None):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as stream:
        lines = [line for line in stream if not prefixes or line[:3] in prefixes]
    return list(csv.DictReader(lines, delimiter="," if path.suffix == ".csv" else "\t"))


def assert_matches(path, samples, expected, **options):
    """`expected` maps (feature, sample) to the cell's text."""
    chosen = settings(input={"table": str(path)} | KEEP_ALL | options)["input"]
    matrix = read_table(samples, [], chosen)
    cells = zip(*np.nonzero(~np.isnan(matrix.values)), strict=True)
    ours = {(matrix.features["feature"][f], samples[s]): matrix.values[s, f] for s, f in cells}
    wanted = {k: float(v) for k, v in expected.items() if v not in ("", "NA", "null") and float(v)}
    assert wanted and ours == pytest.approx(wanted, rel=1e-12)


def name(row, ids):
    return "/".join(row[key] for key in ids if row[key] != "NA")


@pytest.mark.parametrize(
    ("file", "ids", "heading", "samples"),
    [
        (
            "ups1_ramus_maxquant/proteinGroups.txt.gz",
            ["Protein IDs"],
            "LFQ intensity {}",
            ["50amol_1", "250amol_1"],
        ),
        (
            "dep_ubilength/proteinGroups.txt",
            ["Protein IDs"],
            "LFQ intensity {}",
            ["Ubi4_1", "Ctrl_3"],
        ),
        (
            "formats/peptides_tinyMQ.txt.gz",
            ["Sequence"],
            "LFQ intensity {}",
            ["125am.1", "2500am.3"],
        ),
        ("formats/tinyFragpipe1.tsv.gz", ["Protein"], "{} Intensity", ["A_1", "C_2"]),
        ("proteobench_hye/FragPipe_MSFragger_combined_ion.tsv", ION, "{} Intensity", DDA),
        ("proteobench_hye/DIA_Fragpipe_combined_ion.tsv", ION, "{} Intensity", AIF),
        ("proteobench_hye/sage_sample_input_lfq.tsv", ["peptide", "charge"], "{}.mzML.gz", DDA),
        ("ups1_chlamy/peptides.tsv", ["identifier"], "{}", ["fmol25_1", "fmol100_4"]),
        ("spiked_apples/pos_matrix.tsv", ["feature"], "{}", ["apple_control_pos_102"]),
    ],
)
def test_wide_tables(data, file, ids, heading, samples):
    rows = rows_of(path := data / "tables" / file)
    assert_matches(
        path, samples, {(name(r, ids), s): r[heading.format(s)] for r in rows for s in samples}
    )


@pytest.mark.parametrize(
    ("file", "ids", "run", "quantity"),
    [
        ("diann_report/diann_report.tsv", ["Precursor.Id"], "File.Name", "Precursor.Normalised"),
        ("proteobench_hye/DIANN_1.9_beta_sample_report.tsv", ["Protein.Group"], "Run", "PG.MaxLFQ"),
        (
            "proteobench_hye/MaxQuant_evidence_sample.txt",
            ["Modified sequence", "Charge"],
            "Raw file",
            "Intensity",
        ),
        (
            "proteobench_hye/sample_dda_quantms.sdrf_openms_design_msstats_in.csv",
            MSSTATS,
            "Reference",
            "Intensity",
        ),
        ("formats/msstats_fragpipe.csv", MSSTATS, "Run", "Intensity"),
        ("formats/msstats_openms.csv", MSSTATS, "Run", "Intensity"),
    ],
)
def test_long_tables(data, file, ids, run, quantity):
    expected = {}
    for row in rows_of(path := data / "tables" / file):
        key = name(row, ids), re.sub(r".*\\|\.mzML.*", "", row[run])
        if row[quantity] not in ("", "NA"):
            expected[key] = float(row[quantity]) + expected.get(key, 0) * ("evidence" in file)
    assert_matches(path, sorted({sample for _, sample in expected}), expected)


@pytest.mark.parametrize(
    ("file", "section", "key", "sample", "heading"),
    [
        ("labelfree_CQI.mzTab", "protein", "accession", "file2", "protein_abundance_assay[2]"),
        (
            "labelfree_SQI.mzTab",
            "protein",
            "accession",
            "heat shock response of control",
            "protein_abundance_study_variable[1]",
        ),
        (
            "CPTAC_Progenesis_label_free_mzq.txt",
            "protein",
            "accession",
            "mam_042408o_CPTAC_study6_6E004",
            "protein_abundance_sub[10]",
        ),
        ("MTBLS263.mztab", "molecule", "SML_ID", "3injections_inj2_POS", "abundance_assay[2]"),
        ("MTBLS263.mztab", "feature", "SMF_ID", "assay[3]", "abundance_assay[3]"),
    ],
)
def test_mztab(data, file, section, key, sample, heading):
    prefixes = {"protein": "PRH PRT", "molecule": "SMH SML", "feature": "SFH SMF"}[section].split()
    rows = rows_of(path := data / "tables/formats" / file, prefixes)
    quantity = "feature" if section == "feature" else "auto"
    assert_matches(path, [sample], {(r[key], sample): r[heading] for r in rows}, quantity=quantity)
