import openpyxl
import pytest

from massmark.errors import InputError
from massmark.study.files import check_present, raw_files
from massmark.study.sheet import read_sheet

CLEAN = "sample\tfile\tgroup\n001\ta.csv\tNA\n1E5\tb c.csv\tcafé\n"
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "semicolons": ("sep=;\n" + CLEAN.replace("\t", ";")).encode(),
    "title and gaps": ("My study, 2024\n\n" + CLEAN.replace("\t", " , ") + ",,\n# end\n").encode(),
    "capitals": CLEAN.replace("sample\tfile\tgroup", "Sample\tFILE\tGroup").encode(),
    "row names": CLEAN.replace("sample", '""').encode(),
}


def sheet_of(folder, content):
    (folder / "samples.tsv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return read_sheet(str(folder / "samples.tsv"))


@pytest.mark.parametrize("name", SAVED)
def test_cells_stay_text_however_the_sheet_was_saved(tmp_path, name):
    sheet = sheet_of(tmp_path, SAVED[name])
    found = [sheet.column(each) for each in ("sample", "file", "group")]
    assert found == [["001", "1E5"], ["a.csv", "b c.csv"], ["NA", "café"]]


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Study"], ["sample", "dose"], [1, 2.5]):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    assert read_sheet(str(tmp_path / "s.xlsx")).columns == {"sample": ["1"], "dose": ["2.5"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name\tfile\na\tb\n", "no column is headed 'sample'"),
        ("sample\tfile\n", "no rows"),
        ("sample\tfile\na\tx\nb\ty\na\tz\n", "line 4: the sample 'a' is also on line 2"),
        ("sample\tfile\n\tx\n", "line 2: the sample has no name"),
        ("sample,file\na,x\nb,y,z\n", "line 3 has 3 cells"),
        ("sample\tGroup\tgroup\na\tx\ty\n", "'group' twice"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=f"samples.tsv.*{message}"):
        sheet_of(tmp_path, content)


def test_all_missing_files_are_listed_and_backslashes_are_understood(tmp_path):
    (tmp_path / "raw").mkdir()
    (tmp_path / "raw/here.csv").touch()
    sheet = sheet_of(tmp_path, "sample\tfile\na\tgone.csv\nb\traw\\here.csv\nc\tlost.csv\n")
    with pytest.raises(
        InputError, match=r"2 missing files:\n  line 2: gone.csv.*\n  line 4: lost.csv"
    ):
        check_present(raw_files(sheet, None), sheet)
