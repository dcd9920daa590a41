import gzip
import re

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from massmark.errors import InputError
from massmark.tables import source
from massmark.tables.read import read_table
from studies import settings

NAN = np.nan
GROUPS = """Protein IDs|Protein names|Gene names|Peptides|Q-value|Intensity|Intensity A|Intensity B|\
LFQ intensity A|LFQ intensity B|LFQ intensity C|Reverse|Potential contaminant|Only identified by site
P1;P2|Kinasé|K1|4|0|9|10|20|100.5|0|3|||
REV__P3|||1|0|9|1|1|1|1|1|+||
CON__P4|||1|0|9|1|1|1|1|1||+|
P5;CON__P5|Keratin, type I|KRT5|1|0|9|1|1|1|1|1||+|
P6;CON__P6|Alpha-1-antitrypsin|A1|7|0|9|30|40|300|400|5||+|
P7|||1|1|9|1|1|1|1|1|||+
P8|||1|0.02|9|1|1|1|1|1|||
""".replace("|", "\t")
REPORT = "File.Name|Run|Protein.Group|Genes|PG.MaxLFQ|Stripped.Sequence|Precursor.Id|Q.Value|"
REPORT += r"""Precursor.Normalised
D:\raw\A.raw|A|P1|G1|500.5|AK|AK2|0.001|10
D:\raw\A.raw|A|P1|G1|500.5|AK|AK3|0.001|20
D:\raw\C.raw|C|P1|G1|900|CK|CK2|0.001|90
D:\raw\B.raw|B|P1|G1|600|CK|CK2|0.001|30
D:\raw\B.raw|B|P2|G2|700|DK|DK2|0.001|40
D:\raw\A.raw|A|P2|G2|800|DK|DK2|0.05|50
D:\raw\A.raw|A|Cont_P3|G3|800|EK|EK2|0.001|50
"""
REPORT = REPORT.replace("|", "\t")


@pytest.fixture
def read(tmp_path):
    def reader(content, samples=("A", "B"), finest=False, **options):
        if content is not None:
            (tmp_path / "t").write_bytes(content.encode() if isinstance(content, str) else content)
        chosen = settings(input={"table": str(tmp_path / "t")} | options)["input"]
        return read_table(list(samples), [], chosen | {"finest": finest})

    return reader


@pytest.fixture(params=["whole", "streamed"])
def either_way(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(source, "STREAM_ABOVE_BYTES", 0)
        monkeypatch.setattr(source, "_BLOCK_BYTES", 400)
    monkeypatch.setattr(source, "_CHUNK_ROWS", 2)


def assert_read(matrix, features, values):
    assert matrix.features["feature"] == features
    np.testing.assert_array_equal(matrix.values, values)


def european(text):
    lines = [line.split("\t") for line in text.splitlines()]
    cells = [[c.replace(".", ",") if c[:1].isdigit() else f'"{c}"' for c in line] for line in lines]
    return "\r\n".join(map(";".join, cells)).encode("cp1252")


SAVES = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "titled": lambda text: f"My export\n\n{text}\n".encode(),
    "european": european,
}


def test_maxquant_may_leave_out_a_rows_last_cells(read, either_way):
    trimmed = re.sub("\t+\n", "\n", GROUPS)
    assert_read(read(trimmed), ["P1;P2", "P6;CON__P6"], [[100.5, 300], [NAN, 400]])
    with pytest.raises(InputError, match="line 8 has 9 cells.*cut short"):
        read(trimmed[:-5])


@pytest.mark.parametrize("save", SAVES)
def test_every_way_of_saving_gives_the_same_matrix(read, either_way, save):
    groups = read(SAVES[save](GROUPS))
    assert_read(groups, ["P1;P2", "P6;CON__P6"], [[100.5, 300], [NAN, 400]])
    assert groups.features["name"][0] == "Kinasé" and groups.features["peptides"] == [4, 7]
    assert_read(read(SAVES[save](REPORT)), ["P1", "P2"], [[500.5, NAN], [600, 700]])


def test_a_workbook_and_parquet_are_read_too(read, tmp_path):
    header, *rows = (line.split("\t") for line in REPORT.splitlines())
    rows = [[float(cell) if cell[0].isdigit() else cell for cell in row] for row in rows]
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    book.save(tmp_path / "t")
    assert_read(read(None), ["P1", "P2"], [[500.5, NAN], [600, 700]])
    columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    del columns["File.Name"]
    columns |= {"Decoy": [0, 0, 0, 0, 1, 0, 0], "Channel": [""] * 7}
    parquet.write_table(pa.table(columns), tmp_path / "t")
    assert_read(read(None), ["P1"], [[500.5], [600]])
    with pytest.raises(InputError, match="Parquet file is damaged"):
        read((tmp_path / "t").read_bytes()[:-20])


def test_each_filter_is_counted_and_can_be_switched(read):
    matrix = read(GROUPS)
    assert list(matrix.notes["table"]["removed"].values()) == [1, 2, 1, 1]
    assert matrix.features["contaminant"] == ["", "possible"]
    assert "C." in matrix.notes["table"]["notices"][0]

    def more(**options):
        return set(read(GROUPS, **options).features["feature"]) ^ set(matrix.features["feature"])

    assert more(remove_decoys=False) == {"REV__P3"}
    assert more(remove_contaminants=False) == {"CON__P4", "P5;CON__P5"}
    assert more(remove_contaminants="all") == {"P6;CON__P6"}
    assert more(max_q=0.05) == {"P8"}
    assert more(max_q=1, remove_site_only=False) == {"P7", "P8"}


def test_another_quantity_is_chosen_by_the_config_or_by_the_sheet(read):
    for matrix in (
        read(GROUPS, quantity="intensity"),
        read(GROUPS, ["Intensity A", "Intensity B"]),
    ):
        assert matrix.values.tolist() == [[10, 30], [20, 40]]
    precursors = read(REPORT, finest=True)
    assert_read(precursors, ["AK2", "AK3", "CK2", "DK2"], [[10, 20, NAN, NAN], [NAN, NAN, 30, 40]])
    assert precursors.features["protein"] == ["P1", "P1", "P1", "P2"]
    assert read(REPORT).features["peptides"] == [2, 1]


@pytest.mark.parametrize(
    ("content", "title", "features", "values"),
    [
        (
            "Protein.Group|Protein.Names|Genes|N.Sequences|/x/A.d|E:\\B.mzML.gz\nP1|N|G|3|1|\n",
            "DIA-NN protein matrix",
            ["P1"],
            [[1], [NAN]],
        ),
        (
            "Protein.Group|Stripped.Sequence|Precursor.Id|A.raw|B.raw\nP1|AK|AK2|1|2\n",
            "DIA-NN precursor matrix",
            ["AK2"],
            [[1], [2]],
        ),
        (
            "Protein|Protein ID|Protein Probability|A Intensity|B Intensity|A MaxLFQ Intensity|"
            "B MaxLFQ Intensity\nP1|P1|1|1|2|3|4\nrev_P2|P2|1|1|1|1|1\n",
            "FragPipe proteins",
            ["P1"],
            [[3], [4]],
        ),
        (
            "Modified sequence|Charge|Leading razor protein|Raw file|Experiment|Intensity\n"
            "_AK_|2|P1|f1|A|1\n_AK_|2|P1|f1|A|2\n_AK_|2|P1|f2|A|4\n_AK_|2|P1|f3|B|\n",
            "MaxQuant evidence",
            ["_AK_/2"],
            [[7], [NAN]],
        ),
        (
            "ProteinName|PeptideSequence|PrecursorCharge|FragmentIon|ProductCharge|IsotopeLabelType|"
            "Run|Intensity\nP1|AK|2|y3|1|L|A|1\nP1|AK|2|y3|1|H|A|9\nP1|AK|2|y4|NA|light|B|2\n",
            "MSstats table",
            ["AK/2/y3/1", "AK/2/y4"],
            [[1, NAN], [NAN, 2]],
        ),
        (
            "peptide|charge|proteins|is_decoy|filename|intensity\n"
            "AK|2|P1|false|A.mzML|1\nAK|2|P1|false|B.mzML|2\nKA|2|P1|true|B.mzML|2\n",
            "Sage LFQ report",
            ["AK/2"],
            [[1], [2]],
        ),
        (
            "MTD|mzTab-version|1.0.0\nMTD|ms_run[1]-location|file:///a%20b/B.raw\n"
            "MTD|ms_run[2]-location|file:///A.raw\nMTD|assay[1]-ms_run_ref|ms_run[1]\n"
            "MTD|assay[2]-ms_run_ref|ms_run[2]\n"
            "PRH|accession|protein_abundance_assay[1]|protein_abundance_assay[2]\nPRT|P1|null|2\n",
            "mzTab file",
            ["P1"],
            [[2], [NAN]],
        ),
        (
            "Protein.IDs|LFQ.intensity.A|LFQ.intensity.B\nP1|1|2\n",
            "MaxQuant protein groups",
            ["P1"],
            [[1], [2]],
        ),
        ("id|LFQ intensity A|B Peak area\nx|1|2\n", None, ["x"], [[1], [2]]),
    ],
)
def test_each_format_is_detected(read, either_way, content, title, features, values):
    matrix = read(content.replace("|", "\t"))
    assert matrix.notes["table"].get("format") == title
    assert_read(matrix, features, values)


def test_a_cell_may_list_very_many_identifiers(read):
    assert read(GROUPS.replace("K1", "1;" * 200_000)).values[0, 0] == 100.5


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (REPORT.replace("raw\\C.raw\tC", "other\\A.raw\tA"), {}, "'A' could be the run"),
        ("id\tIntensity A\tLFQ intensity A\tB\nx\t1\t2\t3\n", {}, "'A' could be the column"),
        (REPORT.replace("600", "6o0"), {}, "line 5, column 'PG.MaxLFQ': '6o0'"),
        (REPORT[:-12], {}, "cut short"),
        (REPORT.replace("0.001", "0.5"), {}, "remove every row.*Q.Value above 0.01: 6"),
        (REPORT, {"quantity": "PG.MaxLQF"}, "Did you mean 'PG.MaxLFQ'"),
        (GROUPS, {"quantity": "iBAQ"}, "It has LFQ intensity, Intensity"),
        (GROUPS, {"format": "diann"}, "not one of diann"),
        (GROUPS.replace("ity B", "ity D"), {}, "no column is named for 1 sample of the sheet: B"),
        ("id\tA\tB\nx\t1\t2\n", {"protein_pattern": "(.*)--"}, "matches no row, such as 'x'"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_fault_is_named(read, either_way, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_plain_table_names_its_proteins_by_column_or_pattern(read):
    content = "Protein\tid\tA\tB\nP1\tP1--AK\t1\t2\nP2\tP2--CK\t3\t4\n"
    for options in ({"protein_column": "protein"}, {"protein_pattern": "^(.*)--"}):
        assert read(content, **options).features["protein"] == ["P1", "P2"]
