import contextlib
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import INTENSITY, MZ, mzml, mzml_array, mzml_spectrum, mzxml, text, write_bruker
from massmark.errors import InputError
from massmark.io import workbook
from massmark.io.spectra import container, xml
from massmark.io.spectra.reader import read_spectrum

CSV = text(between=",")
SAME_SPECTRUM = {
    "tabs": text().encode(),
    "spaces": text(between="   ").encode(),
    "ciphergen header": f'"M/Z","Intensity"\n{CSV}'.encode(),
    "byte-order mark and CRLF": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": text().encode("utf-16"),
    "decimal commas": text(between=";").replace(".", ",").encode(),
    "title and footer": f"Probe \xb5 1\n\n# note\nm/z,int\n{CSV}end of file\n".encode("cp1252"),
    "swapped columns": ("intensity\tmass\n" + text(INTENSITY, MZ)).encode(),
    "descending": text(MZ[::-1], INTENSITY[::-1]).encode(),
    "mzML": mzml(mzml_spectrum("a")).encode(),
    "mzML with a fragment spectrum": mzml(
        mzml_spectrum("b", MZ * 2, level=2), mzml_spectrum("a")
    ).encode(),
    "mzXML": mzxml().encode(),
}


def read(folder, content, selector=""):
    path = folder / "spectrum.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_spectrum(str(path), selector)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", SAME_SPECTRUM)
def test_every_way_of_saving_gives_the_same_spectrum(tmp_path, name, pack):
    spectrum = read(tmp_path, pack(SAME_SPECTRUM[name]))
    assert (spectrum.mz.tolist(), spectrum.intensity.tolist()) == (MZ.tolist(), INTENSITY.tolist())


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in [("m/z", "Intens."), *zip(MZ, INTENSITY, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_spectrum(str(tmp_path / "a.xlsx")).mz.tolist() == MZ.tolist()


@pytest.mark.parametrize(
    ("term", "packed"), [(1002313, "h3MELhf2AXM="), (1002314, "QLXVAAAAAAAAAGYt8/+IPNs9RB4=")]
)
def test_numpress_arrays_that_the_reference_library_encoded(tmp_path, term, packed):
    linear = "QRF4uAAAAAA8+xARxxISETJToRcNQIiaOfx3DwB6/3A="
    arrays = mzml_array(1000514, linear, 1002312) + mzml_array(1000515, packed, term)
    spectrum = read(tmp_path, mzml(mzml_spectrum("a", arrays=arrays)))
    np.testing.assert_allclose(spectrum.mz, MZ, atol=1e-5)
    np.testing.assert_allclose(spectrum.intensity, INTENSITY, rtol=2e-4)


def test_one_of_several_spectra_is_picked_by_position_or_id(tmp_path):
    content = mzml(mzml_spectrum("A1"), mzml_spectrum("A2", MZ + 1))
    assert read(tmp_path, content, "2").mz[0] == read(tmp_path, content, "A2").mz[0] == MZ[0] + 1
    with pytest.raises(InputError, match="holds 2 spectra.*spectrum column"):
        read(tmp_path, content)
    with pytest.raises(InputError, match="none is 'B1'"):
        read(tmp_path, content, "B1")


@pytest.mark.parametrize("changes", [{}, {"BYTORDA": 1}, {"acqu": "acqus"}])
def test_bruker_masses_solve_the_flight_time_law(tmp_path, changes):
    write_bruker(tmp_path / "A1/1/1SLin", [5, 6, 70000], **changes)
    spectrum = read_spectrum(str(tmp_path / "A1"))
    times = 250 + np.sqrt(1e12 / 2e6 * spectrum.mz) - 0.01 * spectrum.mz
    np.testing.assert_allclose(times, [20000, 20002, 20004])
    assert spectrum.intensity.tolist() == [5, 6, 70000]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"NTBCal": "<V1.0CTOF2CalibrationConstants 1 2 3>"}, "cubic calibration"),
        ({"TD": 9}, "truncated"),
        ({"ML1": ""}, "no number for ML1"),
        ({"HPClUse": "yes", "HPClOrd": 3}, "lacks the coefficients"),
    ],
)
def test_a_bruker_spectrum_that_would_be_misread_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(str(write_bruker(tmp_path / "A1", [5, 6, 7], **changes)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (gzip.compress(text().encode(), mtime=0)[:-12], "gzip data are damaged"),
        (mzml(mzml_spectrum("a"))[:200], "cut short"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><mzML>&b;</mzML>', "entities"),
        ("<html></html>", "<html> is not read"),
        (text().replace("15.0", "oops"), "line 4: 'oops' is not a number"),
        (mzxml(intensity=[1, 2, np.inf, 4, 5, 6]), "point 3 is inf"),
        ("1,234;5\n2,345;6\n", "decimals or thousands"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, message):
    with pytest.raises(InputError, match=f"spectrum.dat: .*{message}"):
        read(tmp_path, content)


@given(
    st.sampled_from(sorted(SAME_SPECTRUM)),
    st.integers(0, 900),
    st.integers(0, 30),
    st.binary(max_size=4),
)
def test_a_damaged_file_is_refused_or_gives_a_valid_spectrum(
    tmp_path_factory, name, at, lost, junk
):
    content = SAME_SPECTRUM[name]
    at %= len(content)
    with contextlib.suppress(InputError):
        spectrum = read(tmp_path_factory.getbasetemp(), content[:at] + junk + content[at + lost :])
        assert (np.diff(spectrum.mz) > 0).all() and np.isfinite(spectrum.intensity).all()


def test_an_archive_member_without_a_name_is_passed_over(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.txt", text())
    with pytest.raises(InputError, match="exactly one spectrum"):
        read(tmp_path, packed.getvalue().replace(b"a.txt", b"\0.txt"))


def test_an_infinite_ciphergen_calibration_is_refused_without_a_warning(tmp_path):
    fields = {"ionSourceVoltage": 1, "digitizerRate": 1, "tofDataSamples": "1 2 3"}
    fields |= {"massCalibrationA": "inf", "massCalibrationB": 0, "massCalibrationT0": 0}
    content = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    with pytest.raises(InputError, match="cannot be a measurement"):
        read(tmp_path, f"<spectrum>{content}</spectrum>")


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xml, "MAX_ELEMENT_BYTES", 2 << 20)
    monkeypatch.setattr(container, "MAX_BYTES", 2 << 20)
    monkeypatch.setattr(workbook, "MAX_BYTES", 2 << 20)
    for start, message in (
        (b"<mzML><spectrum>", "over 2 MiB for one"),
        (b"1 2\n", "unpacks to over 2 MiB"),
    ):
        with pytest.raises(InputError, match=message):
            read(tmp_path, gzip.compress(start + b"A" * (5 << 20)))
    for part, message in (
        (b" " * (5 << 20), "workbook unpacks"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]>', "entities"),
    ):
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", part)
        with pytest.raises(InputError, match=message):
            read(tmp_path, packed.getvalue())
