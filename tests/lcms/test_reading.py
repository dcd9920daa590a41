import gzip
import re

import numpy as np
import pytest
from scipy.io import netcdf_file

from formats import encoded
from massmark.io.spectra.scans import Scan
from massmark.lcms.reading import read_run
from massmark.lcms.run import centroid, gather_run
from massmark.simulate.mzml import write_mzml
from studies import settings

SCANS = [
    Scan(30.0 * n, 1, np.array([100.5, 200.25]) + n, np.array([1.0, 2 + n]), True) for n in range(4)
]


def read(path, **chosen):
    return read_run(
        {"files": [str(path)], "name": "x"},
        settings(lcms={"read": chosen})["lcms"]["read"] | {"infusion": False},
    )


def in_minutes(text):
    return re.sub(
        r'value="([\d.]+)" unitCvRef="UO" unitAccession="UO:0000010" unitName="second"',
        lambda match: f'value="{float(match[1]) / 60}" unitAccession="UO:0000031"',
        text,
    )


def as_mzml(path, change=str, scans=SCANS):
    write_mzml(path, scans)
    path.write_text(change(path.read_text()))


def as_mzxml(path):
    scans = "".join(
        f'<scan num="{n}" msLevel="1" retentionTime="PT{n // 2}M{30 * (n % 2)}.0S"><peaks precision="64">'
        f"{encoded(np.column_stack([s.mz, s.intensity])[::-1], '>f8')}</peaks>"
        f'<scan num="9{n}" msLevel="2"><peaks precision="32">{encoded([5, 6], ">f4")}</peaks></scan></scan>'
        for n, s in enumerate(SCANS)
    )
    empty = '<scan num="5" msLevel="1" peaksCount="0"><peaks/></scan>'
    path.write_bytes(gzip.compress(f"<mzXML><msRun>{scans}{empty}</msRun></mzXML>".encode()))


def as_andi(path):
    with netcdf_file(path, "w") as file:
        file.createDimension("scan", 4)
        file.createDimension("point", 8)
        file.createVariable("scan_index", "i", ["scan"])[:] = [0, 2, 4, 6]
        file.createVariable("scan_acquisition_time", "d", ["scan"])[:] = [s.time_s for s in SCANS]
        file.createVariable("intensity_values", "f", ["point"])[:] = np.ravel(
            [s.intensity for s in SCANS]
        )
        file.createVariable("mass_values", "h", ["point"])[:] = 4 * np.ravel([s.mz for s in SCANS])
        file.variables["mass_values"].scale_factor = 0.25


@pytest.mark.parametrize(
    "write", [as_mzml, lambda path: as_mzml(path, in_minutes), as_mzxml, as_andi]
)
def test_every_format_gives_the_same_run(tmp_path, write):
    write(tmp_path / "run")
    run = read(tmp_path / "run")
    assert run.times.tolist() == [0, 30, 60, 90] and run.starts.tolist() == [0, 2, 4, 6, 8]
    assert run.mz.tolist() == np.ravel([s.mz for s in SCANS]).tolist() and run.intensity[-1] == 5


def test_polarities_are_kept_apart_and_ranges_are_cut(tmp_path):
    switching = [Scan(s.time_s, (-1) ** n, s.mz, s.intensity, True) for n, s in enumerate(SCANS)]
    as_mzml(tmp_path / "run", scans=switching)
    assert [each.times.tolist() for each in read(tmp_path / "run").series()] == [[0, 60], [30, 90]]
    assert read(tmp_path / "run", polarity="negative", min_mz=150, max_rt_s=60).mz.tolist() == [
        201.25
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-200], "cut short"),
        (lambda text: "", "empty"),
        (lambda text: "a,b\n1,2\n", "no LC-MS run"),
        (lambda text: "CDF\x01" + text[:50], "damaged"),
        (lambda text: text.replace('value="30.0"', 'value="soon"'), "scan 'scan=2': its time"),
        (lambda text: text.replace("MS:1000016", "MS:0"), "no retention time"),
        (lambda text: text.replace('level" value="1', 'level" value="2'), "no MS1 scan"),
    ],
)
def test_a_bad_run_says_why(tmp_path, change, message):
    as_mzml(tmp_path / "run", change)
    assert message in read(tmp_path / "run").record["error"]


def test_profiles_are_centroided_and_mislabelled_centroids_are_not():
    grid, centres = np.arange(400, 401, 0.002), np.array([400.1003, 400.1301, 400.7777])
    profile = np.exp(-0.5 * ((grid[:, None] - centres) / 0.004) ** 2) @ [100, 30, 500]
    for kept in (profile > 0.01, profile > -1):
        mz, intensity = centroid(grid[kept], profile[kept].round(6))
        np.testing.assert_allclose(mz, centres, atol=1e-4)
        np.testing.assert_allclose(intensity / intensity[0], [1, 0.3, 5], rtol=0.01)
    scans = [Scan(1.0, 1, grid, profile.round(6), None), Scan(2.0, 1, centres, np.ones(3), False)]
    assert gather_run(scans, settings()["lcms"]["read"]).starts.tolist() == [0, 3, 6]
