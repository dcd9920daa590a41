import shutil

import pytest

from chain import simulate
from formats import text
from massmark import ROOT
from massmark.cli.check import check_study
from massmark.cli.draft import draft_study
from massmark.cli.run import snakemake_command
from massmark.errors import InputError
from massmark.io.results import write_records
from studies import read_tsv


def fill_in_and_check(folder):
    rows = read_tsv(folder / "samples.tsv")
    with pytest.raises(InputError, match="line 2: 'group' is empty"):
        check_study([folder / "study.yaml"], folder)
    filled = [row | {"group": "ab"[n % 2], "subject": n} for n, row in enumerate(rows)]
    write_records(folder / "samples.tsv", list(rows[0]), filled)
    return rows, check_study([folder / "study.yaml"], folder)


def test_a_folder_of_spectra_becomes_a_study(tmp_path):
    _, study = simulate((2, 2, 1, 1, 1), points=2000, peaks=10)
    for row, name in enumerate(["m10/0_A1/1/1SLin", "m2/0_A1/1/1SLin", "m2/0_A2/1/1SLin"]):
        study.write_bruker(row, tmp_path / "raw é" / name)
    (tmp_path / "raw é/x.txt").write_text(text(study.axis, study.spectrum(3)))
    (tmp_path / "raw é/notes.txt").write_text("measured on a Monday")
    draft_study(tmp_path / "raw é", tmp_path)
    rows, said = fill_in_and_check(tmp_path)
    assert [row["sample"] for row in rows] == ["m2_0_A1", "m2_0_A2", "m10_0_A1", "x"]
    assert rows[0]["spot"] and rows[0]["acquired"] and "Spectra read as a trial: 4." in said
    with pytest.raises(InputError, match="samples.tsv exists already"):
        draft_study(tmp_path / "raw é", tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        "id,gene,mz,A,B\nx,G,100,1,2\ny,H,200,3,\n",
        "Protein IDs\tPeptides\tIntensity\tLFQ intensity A\tLFQ intensity B\nP\t1\t9\t1\t2\n",
        "Run\tProtein.Group\tPrecursor.Id\tPG.MaxLFQ\nA\tP\tK2\t1\nB\tP\tK2\t2\n",
    ],
)
def test_a_table_becomes_a_study(tmp_path, content):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/a: b.txt").write_text(content)
    draft_study(tmp_path / "data", tmp_path / "study")
    rows, said = fill_in_and_check(tmp_path / "study")
    assert [row["sample"] for row in rows] == ["A", "B"] and said[-1] == "Ready to run 1 scenario."


def test_run_finds_the_bundled_profile_and_keeps_the_users_cores():
    assert snakemake_command(["--profile=slurm"])[-1] == str(ROOT / "profiles/slurm")
    assert "all" in snakemake_command(["-n"]) and "all" not in snakemake_command(["-c1"])


def test_text_beside_runs_is_no_sample(tmp_path):
    shutil.copy(ROOT / "tests/format_1/lcms/0.mzML.gz", tmp_path / "run.mzML.gz")
    (tmp_path / "a_result.txt").write_text(text())
    draft_study(tmp_path, tmp_path)
    assert [row["sample"] for row in read_tsv(tmp_path / "samples.tsv")] == ["run"]
    assert "kind: lcms" in (tmp_path / "study.yaml").read_text()
