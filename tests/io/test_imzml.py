import numpy as np
import pytest

from formats import write_imzml
from massmark.cli.draft import draft_study
from massmark.errors import InputError
from massmark.io.spectra.reader import read_spectrum
from studies import read_tsv

MZ = np.linspace(100, 200, 50)


@pytest.fixture
def image(tmp_path):
    write_imzml(tmp_path / "a.imzML", MZ, {(1, 1): MZ * 0 + 1, (2, 1): MZ * 2, (2, 5): MZ * 3})
    return tmp_path / "a.imzML"


def test_a_pixel_is_read_with_its_position(image):
    pixel = read_spectrum(str(image), "3")
    assert (pixel.details["x"], pixel.details["y"]) == ("2", "5")
    assert pixel.mz.tolist() == MZ.tolist() and pixel.intensity == pytest.approx(3 * MZ)


def test_init_lists_the_pixels(image):
    draft_study(image, image.parent)
    last = read_tsv(image.parent / "samples.tsv")[-1]
    assert list(last.values()) == ["a_3", "a.imzML", "3", "2", "5", ""]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.unlink(), "no ibd file"),
        (lambda path: path.write_bytes(path.read_bytes()[:-8]), "cut short"),
        (lambda path: path.write_bytes(b"x" + path.read_bytes()[1:]), "another image"),
    ],
)
def test_a_faulty_ibd_file_is_named(image, damage, message):
    damage(image.with_suffix(".ibd"))
    with pytest.raises(InputError, match=message):
        read_spectrum(str(image), "3")
