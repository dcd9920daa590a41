import pytest

from massmark.errors import InputError
from studies import design_of


def test_confounding_names_both_columns_unless_it_is_accepted():
    columns = {"state": "aabb", "plate": "1233"}
    with pytest.raises(InputError, match="'state' is confounded with 'plate'"):
        design_of(columns, group="state", batch="plate")
    assert design_of(columns, group="state", batch="plate", accept_confounding=True).confounded


def test_groups_linked_through_a_third_are_not_confounded():
    assert not design_of({"g": "abbc", "plate": "1122"}, group="g", batch="plate").confounded


def test_pooled_qc_in_every_batch_does_not_lift_confounding():
    with pytest.raises(InputError, match="confounded"):
        design_of({"g": "aaqbbq", "plate": "111222"}, group="g", batch="plate", qc_groups=["q"])


@pytest.mark.parametrize(
    ("levels", "given", "reference"),
    [
        (["2", "001"], 1, "001"),
        (["yes", "no"], False, "no"),
        (["AD", "Control"], None, "Control"),
        (["d10", "d2"], None, "d2"),
    ],
)
def test_the_reference_is_found_however_yaml_read_it(levels, given, reference):
    assert design_of({"g": levels}, group="g", reference=given).levels[0] == reference


@pytest.mark.parametrize(
    ("columns", "roles", "message"),
    [
        ({"g": ["WT", "wt"]}, {}, "line 3.*differ only in case or spacing"),
        ({"g": ["a", ""]}, {}, "line 3: 'g' is empty"),
        ({"g": "ab"}, {"reference": "c"}, "no group in the sheet"),
        ({"g": "ab", "mouse": "12"}, {"subject": "mice"}, "no column 'mice', which design.subject"),
        ({"g": "abab", "age": [1, 2, 3, "old"]}, {"covariates": ["age"]}, "line 5: 'age' is 'old'"),
        (
            {"g": "aabb", "sex": "mmff"},
            {"covariates": ["sex"]},
            "confounded with the covariate 'sex'",
        ),
    ],
)
def test_a_faulty_design_is_refused(columns, roles, message):
    with pytest.raises(InputError, match=message):
        design_of(columns, group="g", **roles)


def test_replicate_labels_are_nested_and_the_innermost_level_is_the_residual():
    columns = {"g": "aaaabbbb", "mouse": "11112222", "bead": "11221122", "spot": "12121212"}
    nesting = design_of(columns, group="g", subject="mouse", replicates=["bead", "spot"]).nesting()
    assert {name: level.tolist() for name, level in nesting.items()} == {
        "mouse": [0, 0, 0, 0, 1, 1, 1, 1],
        "bead": [0, 0, 1, 1, 2, 2, 3, 3],
    }


def test_repeats_within_a_pair_get_a_level_of_their_own():
    design = design_of({"g": "aabbaabb", "p": "11112222"}, group="g", subject="p")
    assert list(design.nesting()) == ["p", "p:g"]
