from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from massmark.arrays import benjamini_hochberg
from massmark.errors import InputError
from massmark.io.small import read_columns
from massmark.planning.layout import simulate_power
from massmark.planning.power import plan_sizes, power, variances_of
from massmark.planning.randomise import randomise
from studies import settings

PILOT = (0.0331, 0.1057, 0.0479)
# Datta & Mertens, chapter 9, Table 2: the mixed model's power at 0.5, 0.6, 0.8, 1.0 and 1.5 total SDs.
# It prints 0.405 for the 0.500 below, out of line with both of its neighbours.
TABLE_2 = {
    (5, 1, 1): [0.106, 0.131, 0.196, 0.283, 0.547],
    (5, 1, 3): [0.115, 0.144, 0.231, 0.332, 0.626],
    (5, 2, 3): [0.168, 0.220, 0.348, 0.500, 0.829],
    (5, 3, 3): [0.197, 0.265, 0.426, 0.597, 0.908],
    (10, 2, 2): [0.305, 0.412, 0.639, 0.830, 0.993],
    (10, 3, 3): [0.396, 0.528, 0.770, 0.918, 0.999],
    (50, 1, 1): [0.694, 0.844, 0.976, 0.998, 1.000],
    (50, 2, 1): [0.894, 0.971, 0.999, 1.000, 1.000],
}


def chosen(part, **given):
    return settings(planning={part: given})["planning"][part] | {"seed": 1}


@pytest.mark.parametrize("design", TABLE_2)
def test_power_is_that_of_the_published_table(design):
    effects = np.array([0.5, 0.6, 0.8, 1.0, 1.5]) * np.sqrt(sum(PILOT))
    found = [power(each, PILOT, *design, 0.05) for each in effects]
    assert found == pytest.approx(TABLE_2[design], abs=0.011)


def test_the_planned_size_reaches_its_power_in_simulation():
    sizes, _ = plan_sizes(
        chosen("power", subject_variance=0.2, injection_variance=0.3, log2_fc=0.7)
    )
    best = next(row for row in sizes if row["cheapest"] == "yes")
    sd = np.sqrt(0.2 + 0.3 / best["preparations"] / best["injections"])
    a, b = np.random.default_rng(0).normal(0, sd, (2, best["subjects"], 40_000))
    b[:, :4000] += 0.7
    found = benjamini_hochberg(stats.ttest_ind(a, b).pvalue) < 0.05
    assert 0.79 < found[:4000].mean() < 0.86 and found[4000:].sum() / found.sum() < 0.055


def test_dear_subjects_call_for_replicates_of_the_noisy_level():
    def best(cost):
        given = {"subject_variance": 0.03, "preparation_variance": 0.3, "subject_cost": cost}
        row = next(
            r
            for r in plan_sizes(chosen("power", log2_fc=0.3, **given))[0]
            if r["cheapest"] == "yes"
        )
        return row["preparations"], row["injections"]

    assert (best(0), best(100)) == ((1, 1), (4, 1))


def test_a_pilot_gives_its_median_components(tmp_path):
    rows = [
        f"f{k}\t{name}\t{k * v}"
        for k in (1, 2, 9)
        for name, v in (("m", 1), ("bead", 2), ("residual", 3))
    ]
    (tmp_path / "v.tsv").write_text("\n".join(["feature\tcomponent\tvariance", *rows]))
    assert variances_of(chosen("power", pilot=str(tmp_path / "v.tsv"), injection_variance=7)) == (
        2,
        4,
        7,
    )


def test_balanced_plates_cost_no_power_and_confounded_ones_most():
    """Chapter 1's layouts of 97 cases and 191 controls."""

    def curves(*plates):
        cases = np.concatenate([[1.0] * a + [0.0] * b for a, b in plates])
        plate = np.repeat(range(len(plates)), np.sum(plates, axis=1))
        rows = simulate_power(
            cases, plate, chosen("layout", sd_log2=1.8, plate_sd_log2=[0.45, 3.6])
        )
        return np.reshape([row["power"] for row in rows], (2, -1))

    exact = stats.nct.sf(
        stats.t.isf(0.025, 286), 286, np.linspace(0, 1.5, 16) / 1.8 / np.sqrt(1 / 97 + 1 / 191)
    )
    assert np.abs(curves((97, 191)) - exact).max() < 0.05
    assert np.abs(curves((32, 65), (32, 63), (33, 63)) - exact).max() < 0.05
    confounded = curves((97, 0), (0, 95), (0, 96))
    assert confounded[1].max() < 0.1 and confounded[0, 8] < exact[8] / 2


@given(
    st.lists(st.tuples(*[st.sampled_from("abc")] * 2), min_size=6, max_size=60), st.integers(1, 6)
)
def test_every_plate_gets_its_share_of_every_stratum(strata, plates):
    group, sex = map(list, zip(*strata, strict=True))
    subjects = {"id": [f"{k:03}" for k in range(len(strata))], "group": group, "sex": sex}
    rows = randomise(
        subjects,
        chosen("randomise", plates=plates, balance=["group", "sex"], repeats=2, qc_every=4),
    )
    study = [row for row in rows if row["group"] != "QC"]
    assert sorted(row["subject"] for row in study) == sorted(subjects["id"] * 2)
    assert (
        len({row["sample"] for row in rows}) == len(rows)
        and rows[0]["group"] == rows[-1]["group"] == "QC"
    )
    for keys in (["group"], ["group", "sex"]):
        counts = Counter((tuple(row[key] for key in keys), row["plate"]) for row in study)
        assert all(
            np.ptp([counts[stratum, k + 1] for k in range(plates)]) <= 2 for stratum, _ in counts
        )


def test_a_repeated_subject_is_refused():
    with pytest.raises(InputError, match="'a' is unnamed or listed twice"):
        randomise({"id": ["a", "a"], "group": ["x", "y"]}, chosen("randomise"))


def test_a_subject_list_is_read_below_a_title_and_misspelt_groups_are_refused(tmp_path):
    (path := tmp_path / "s.csv").write_text(
        "Our study;;\n\nGroup;age;Subject\nill;3;001\nwell;4;NA\n", "utf-16"
    )
    rows = randomise(read_columns(str(path)), chosen("randomise", qc_every=0))
    assert {row["subject"]: row["Group"] for row in rows} == {"001": "ill", "NA": "well"}
    with pytest.raises(InputError, match="row 3, column 'group': 'Ill' differs from 'ill'"):
        randomise({"id": ["a", "b"], "group": ["ill", "Ill"]}, chosen("randomise"))
