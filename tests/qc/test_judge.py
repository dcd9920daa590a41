import numpy as np
import pytest

from massmark.errors import InputError
from massmark.io.features import FeatureMatrix
from massmark.qc.judge import judge_samples
from massmark.simulate.mice import mouse_design
from studies import nested_values, settings

DESIGN = mouse_design(2, 6, 2, 1, 2)


def judged(spoil, **qc):
    values = 2 ** nested_values(DESIGN, 100, [0.5, 0.1, 0.15], np.random.default_rng(0), missing=0)
    spoil(values)
    raw = FeatureMatrix(values, np.zeros(values.shape, bool), {}, [{} for _ in values], {})
    rows = judge_samples(raw, DESIGN, settings(qc=qc)["qc"])
    return {row: each for row, each in enumerate(rows) if each["status"] != "ok"}


def swap(values):
    values[[0, 5]] = values[[5, 0]]


def test_a_clean_study_has_no_flags():
    assert judged(lambda values: None) == {}


def test_swapped_replicates_name_the_subject_that_they_resemble():
    found = judged(swap)
    assert list(found) == [0, 5]
    assert f"resembles {DESIGN.subject[5]} " in found[0]["reason"]


def test_a_scrambled_sample_is_outlying_and_can_be_excluded():
    def scramble(values):
        values[3] = values[3, ::-1]

    assert judged(scramble)[3]["flags"] == "outlying"
    assert judged(scramble, exclude=["outlying"])[3]["status"] == "excluded"


def test_too_many_exclusions_stop_the_run():
    with pytest.raises(InputError, match="2 of 48 samples cannot be used"):
        judged(swap, exclude=["mislabelled"], max_excluded_share=0.02)
