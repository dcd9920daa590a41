"""A damaged file is read or refused with a message. Any other exception fails these tests."""

import gzip
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import write_bruker
from massmark import ROOT
from massmark.errors import InputError
from massmark.io.sets import read_sets
from massmark.io.spectra.reader import read_spectrum
from massmark.isotopes.analysis import fit_envelopes
from massmark.lcms.reading import read_run
from massmark.prediction.model import SavedModel
from massmark.study.config_file import read_configs
from massmark.study.design import read_design
from massmark.study.scenarios import read_scenarios
from massmark.study.sheet import read_sheet
from massmark.tables.read import read_table
from studies import design_of, settings

CHOSEN = settings(design={"group": "g", "subject": "m", "covariates": "age"})
JUNK = [
    b"",
    b"-1",
    b"nan",
    b"1e999",
    b"9" * 30,
    b'"',
    b"\t",
    b"\n",
    b",",
    b"\0",
    b"\xff",
    b"<",
    b"[",
    b"null",
]


def table(path):
    return read_table(["s0", "s1"], [], CHOSEN["input"] | {"table": path, "finest": False})


def run(path):
    source = {"files": [path], "name": path, "selector": ""}
    return read_run(source, CHOSEN["lcms"]["read"] | {"infusion": False})


READERS = {
    "samples.tsv": lambda path: read_design(read_sheet(path), CHOSEN["design"]),
    "study.yaml": lambda path: read_scenarios(read_configs([path])),
    "peptides.tsv": table,
    "sets.gmt": read_sets,
    "envelopes.tsv": lambda path: fit_envelopes(CHOSEN["isotopes"] | {"envelopes": path}),
    "results/main/model.zip": SavedModel.load,
    "lcms/0.mzML.gz": run,
}


@pytest.mark.parametrize("name", READERS)
@given(
    place=st.floats(0, 1),
    junk=st.sampled_from(JUNK),
    lost=st.sampled_from(["word", 0, 1, 30, 10**9]),
)
def test_damage_gives_a_result_or_a_message(tmp_path_factory, name, place, junk, lost):
    data = (ROOT / "tests/format_1" / name).read_bytes()
    data = gzip.decompress(data) if name.endswith(".gz") else data
    at = int(place**2 * len(data))
    end = re.compile(rb"[\w.]*").match(data, at).end() if lost == "word" else at + lost
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(data[:at] + junk + data[end:])
    try:
        assert READERS[name](str(path))
    except InputError as error:
        assert 20 < len(str(error)) < 2000


def test_numbers_that_would_overflow_are_refused(tmp_path):
    with pytest.raises(InputError, match="no number for ML3"):
        read_spectrum(str(write_bruker(tmp_path / "A1", [5, 6, 7], ML3=1e308)))
    with pytest.raises(InputError, match="line 3: 'age' is '1e308'"):
        design_of({"g": "aabb", "age": [1, "1e308", 3, 4]}, group="g", covariates="age")
