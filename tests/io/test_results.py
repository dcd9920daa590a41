import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from massmark.io.results import read_records, write_matrix, write_table
from studies import read_tsv


def test_text_cannot_run_as_a_formula_and_missing_is_empty(tmp_path):
    write_table(
        tmp_path / "a", {"name": ["=1+1", "@x", "-3", "001"], "value": [1.5, np.nan, None, -2.0]}
    )
    assert (tmp_path / "a").read_text() == "name\tvalue\n'=1+1\t1.5\n'@x\t\n-3\t\n001\t-2\n"


@given(st.lists(st.text("'=-a1\t\"\n né", min_size=1), min_size=1, max_size=4))
def test_any_name_survives_both_writers(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "names.tsv"
    write_table(path, {"feature": names, "s": [np.nan] * len(names)})
    written = read_tsv(path)
    write_matrix(path, names, ["s"], np.full((1, len(names)), np.nan))
    assert read_tsv(path) == written
    assert [row["feature"] for row in read_records(path)] == names
