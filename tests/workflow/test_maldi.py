import gzip
import html

import numpy as np
import pytest

from chain import simulate
from formats import mzml, mzml_spectrum, mzxml, text
from massmark import ROOT
from massmark.arrays import nearest
from massmark.io.results import write_table
from runs import result, snakemake
from studies import column

CONFIG = {
    "samples": "my sheet.tsv",
    "design": {"group": "genotype", "subject": "mouse", "batch": "chip"},
}
HOSTILE = "=</script><img src=x>{a}"
DESIGN, SIMULATED = simulate((2, 4, 2, 1, 2), points=6000, peaks=40, resolution=400)


def write_sheet(folder, files, **more):
    samples = [HOSTILE, *DESIGN.samples[1:]]
    write_table(folder / "my sheet.tsv", {"sample": samples, "file": files} | DESIGN.columns | more)
    sheet = folder / "my sheet.tsv"
    sheet.write_text(sheet.read_text().replace("'=", "="))


def write_spectra(folder, spoil=None):
    """Write the study in four formats, under names with spaces, accents and braces."""
    (folder / "raw {é}").mkdir()
    files = [f"raw {{é}}/s {row}" for row in range(32)]
    for row, file in enumerate(files):
        mz, intensity = SIMULATED.axis, SIMULATED.spectrum(row)
        if row in (spoil or {}):
            mz, intensity = spoil[row](mz, intensity)
        elif row % 4 == 0:
            SIMULATED.write_bruker(row, folder / file)
            continue
        content = [text, mzxml, lambda *pair: mzml(mzml_spectrum("a", *pair))][row % 3](
            mz, intensity
        ).encode()
        (folder / file).write_bytes(gzip.compress(content) if row % 2 else content)
    write_sheet(folder, files)
    return files


def test_bad_spectra_get_their_reasons_and_the_run_goes_on(tmp_path):
    rng = np.random.default_rng(0)
    spoil = {
        0: lambda mz, y: (mz, 0 * y),
        2: lambda mz, y: (mz, rng.normal(300, 20, len(y))),
        3: lambda mz, y: (mz, y + rng.normal(0, 500, len(y))),
        5: lambda mz, y: (mz, np.minimum(y, y.max() / 2)),
        6: lambda mz, y: (mz[:4000], y[:4000]),
        9: lambda mz, y: (mz, 2 * SIMULATED.spectrum(7)),
    }
    files = write_spectra(tmp_path, spoil)
    (tmp_path / files[1]).write_bytes(bytes(range(200)))
    snakemake(tmp_path, CONFIG, "results/report.html")
    samples = result(tmp_path, "samples.tsv")
    expected = {
        0: "empty",
        1: "binary",
        2: "flat",
        3: "noisy",
        5: "saturated",
        6: "truncated",
        9: "duplicated",
    }
    assert all(word in samples[row]["reason"] for row, word in expected.items())
    assert [row["status"] for row in samples[:4]] == ["excluded"] * 3 + ["flagged"]
    assert all(row["status"] == "ok" for row in samples[10:])
    matrix = result(tmp_path, "matrix.tsv")
    assert len(matrix[0]) == 33 and {row["'" + HOSTILE] for row in matrix} == {""}
    report = (tmp_path / "results/report.html").read_text()
    assert "<img src=x>" not in report and html.escape(HOSTILE) in report
    strict = CONFIG | {"qc": {"max_excluded_share": 0.01}}
    assert "2 of 32 samples cannot be used" in snakemake(tmp_path, strict, fails=True)


@pytest.mark.parametrize("chain", ["stanford", "gibb_strimmer"])
def test_the_published_chains_find_the_peaks(tmp_path, chain):
    _, simulated = simulate((2, 4, 2, 1, 2), points=42000, peaks=40, resolution=400)
    for row in range(32):
        simulated.write_bruker(row, tmp_path / str(row))
    write_sheet(tmp_path, list(map(str, range(32))))
    snakemake(
        tmp_path, CONFIG, "results/report.html", overlays=[ROOT / f"config/examples/{chain}.yaml"]
    )
    mz = column(result(tmp_path, "features.tsv"), "mz")
    assert np.mean(np.abs(mz[nearest(mz, simulated.mz)] / simulated.mz - 1) < 0.001) >= 0.95
    assert bool(result(tmp_path, "filled.tsv")) == (chain == "gibb_strimmer")


def test_centroids_from_one_file_go_straight_to_alignment(tmp_path):
    heights = [SIMULATED.height * 2 ** SIMULATED.abundance.log2(row) for row in range(32)]
    spectra = [
        mzml_spectrum(f"id{row}", SIMULATED.drifted(row), heights[row], mode=1000127)
        for row in range(32)
    ]
    (tmp_path / "all.mzML").write_text(mzml(*spectra[::-1]))
    write_sheet(tmp_path, ["all.mzML"] * 32, spectrum=[f"id{row}" for row in range(32)])
    snakemake(tmp_path, CONFIG | {"matrix": {"normalise": "none"}}, "results/report.html")
    found = column(result(tmp_path, "matrix.tsv"), DESIGN.samples[5])
    np.testing.assert_allclose(found, np.log2(heights[5]), rtol=1e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, ["32 missing files", "line 33: gone31"]),
        (
            {"design": {"group": "genotype", "batch": "mouse"}},
            ["confounded", "'genotype'", "'mouse'"],
        ),
        ({"matrx": {}}, ["study.yaml", "Did you mean 'matrix'"]),
    ],
)
def test_faults_stop_the_run_before_any_job(tmp_path, change, words):
    write_sheet(tmp_path, [f"gone{row}" for row in range(32)])
    printed = snakemake(tmp_path, CONFIG | change, fails=True)
    assert all(word in printed for word in words)
    assert not (tmp_path / "work").exists()
