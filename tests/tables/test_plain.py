import gzip

import numpy as np
import openpyxl
import pytest

from massmark.errors import InputError
from massmark.tables.read import read_table
from studies import settings

SAMPLES = ["002", "b-1", "NA"]
CLEAN = "id\tb-1\t002\tNA\n001\t1.5\t2000\t0\n1E5\t\t4.25\t7\n"
SAVED = {
    "clean": CLEAN.encode(),
    "with totals": (CLEAN + "Total\t1.5\t2004.25\t7\n").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "utf-16": CLEAN.encode("utf-16"),
    "german": CLEAN.replace("\t", ";").replace(".", ",").replace("2000", "2.000").encode(),
    "titled csv": (
        "Export, 2024\r\n\r\n" + CLEAN.replace("\t", ",").replace("\n", "\r\n") + "# end\r\n"
    ).encode(),
    "thousands": CLEAN.replace("\t", ",").replace("2000", '"2,000"').encode(),
    "from R": b'"b.1" "X002" "NA."\n"001" 1.5 2000 NA\n"1E5" NA 4.25 7\n'.replace(b"NA.", b"NA"),
    "words for missing": CLEAN.replace("\t\t", "\tFiltered\t")
    .replace("\t0\n", "\t-Inf\n")
    .encode(),
    "samples in rows": b"sample,group,age,001,1E5\nb-1,x,50,1.5,\nother,y,3,1,1\n"
    b"002,x,60,2000,4.25\nNA,y,70,0,7\n",
}


def read(folder, content, samples=SAMPLES, **options):
    if content is not None:
        (folder / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(
        samples,
        ["sample", "age"],
        settings(input={"table": str(folder / "table")} | options)["input"],
    )


def assert_clean(matrix):
    assert matrix.features["feature"] == ["001", "1E5"]
    np.testing.assert_array_equal(matrix.values, [[2000, 4.25], [1.5, np.nan], [np.nan, 7]])


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_gives_the_same_matrix(tmp_path, name):
    assert_clean(read(tmp_path, SAVED[name]))


def test_the_worksheet_with_the_samples_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes", "here"])
    sheet = book.create_sheet()
    for row in (["id", "b-1", "002", "NA"], ["001", 1.5, 2000], ["1E5", None, 4.25, 7]):
        sheet.append(row)
    book.save(tmp_path / "table")
    assert_clean(read(tmp_path, None))


def test_what_is_left_out_or_renamed_is_reported(tmp_path):
    matrix = read(
        tmp_path, "gene\tm/z\ta\tblank\nX\t100.5\t1\t2\nX\t200\t3\t4\n\t300\t5\t6\n", ["a"]
    )
    assert matrix.features["feature"] == ["X", "X (2)", "feature 3"] and matrix.features["mz"] == [
        100.5,
        200,
        300,
    ]
    assert [notice.split(": ")[1] for notice in matrix.notes["table"]["notices"]] == [
        "blank.",
        "X (2), feature 3.",
    ]


def test_zeros_can_be_measurements(tmp_path):
    assert read(tmp_path, CLEAN, zeros="measured").values[2, 0] == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (
            CLEAN.replace("b-1", "b-2"),
            "no column is named for 1 sample of the sheet: b-1.*Did you mean 'b-2'",
        ),
        (CLEAN.replace("4.25", "4.2.5"), "line 3, column '002': '4.2.5' is not a number"),
        (CLEAN[:-6], "line 3 has 3 cells.*cut short"),
        (CLEAN.replace("id", "002"), "'002' could be the column"),
        (CLEAN.partition("\n")[0], "no rows"),
        ("id\tb-1\t002\tNA\nx\t1,234\t5\t6\n", "decimals or thousands"),
    ],
)
def test_a_faulty_table_is_named_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=f"table: .*{message}"):
        read(tmp_path, content)


def test_a_constant_that_stands_for_missing_is_told_from_small_counts(tmp_path):
    rng = np.random.default_rng(0)
    floored, counts = np.maximum(rng.lognormal(9, 1, 200), 3000), 1 + rng.geometric(0.1, 200)
    content = "id,a,b\n" + "".join(f"f{i},{floored[i]},{counts[i]}\n" for i in range(200))
    matrix = read(tmp_path, content, ["a", "b"])
    assert (np.isnan(matrix.values) == [floored == 3000, counts < 0]).all()
    assert "a (3000" in matrix.notes["table"]["notices"][0]
    assert not np.isnan(
        read(tmp_path, content, ["a", "b"], repeated_minimum="measured").values
    ).any()
