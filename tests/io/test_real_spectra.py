import csv

import numpy as np
import pytest

from massmark.io.spectra.reader import read_spectrum


def test_readers_reproduce_what_maldiquantforeign_reads(data):
    folder = data / "maldi/formats"
    with open(folder / "expected.tsv") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    rows = [row for row in rows if not row["file"].endswith(".msd")]
    assert len(rows) > 20
    for row in rows:
        spectrum = read_spectrum(str(folder / row["file"]), "1")
        found = [len(spectrum.mz), spectrum.mz[0], spectrum.mz[-1], spectrum.intensity.sum()]
        expected = [float(row[name]) for name in ("n_points", "mz_min", "mz_max", "intensity_sum")]
        assert found == pytest.approx(expected, rel=1e-9), row["file"]


@pytest.mark.parametrize(
    ("bruker", "twin"),
    [
        ("bruker/2010_05_19_Gibb_C8_A1/0_A1", "mzxml/A1-0_A1.mzXML"),
        ("bruker/2010_05_19_Gibb_C8_A1/0_A2", "mzxml/A1-0_A2.mzXML"),
        ("bruker/hpc/fid", "bruker/hpc/mzXML/hpc.mzXML"),
    ],
)
def test_bruker_masses_agree_with_the_vendors_export(data, bruker, twin):
    ours, theirs = (read_spectrum(str(data / "maldi/formats" / name)) for name in (bruker, twin))
    np.testing.assert_allclose(
        ours.mz[ours.intensity > 0], theirs.mz[theirs.intensity > 0], rtol=1e-6
    )
