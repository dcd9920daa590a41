import pytest

from massmark.errors import InputError
from massmark.inference.model import build_model
from massmark.study.formula import formula_notices
from studies import design_of, inference_settings

COLUMNS = {"g": "aaaabbbb", "my day": "12121212", "dose": "12341243", "m": "11223344"}


def test_terms_expand_as_in_lme4():
    design = design_of(COLUMNS, "y ~ 1 + g*factor(dose) + (1 | m/`my day`)", group="g")
    model = build_model(design)
    assert model.formula == "~ g + dose + g:dose + (1 | m) + (1 | m:my day)"
    assert model.nuisance.shape[1] == 1 + 3 + 3


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("~ g + __import__('os').system('true')", "cannot be read at"),
        ("~ g + (dose | m)", "cannot be read at 'dose"),
        ("~ g - 1", "cannot be read at '- 1'"),
        ("~ g +", "its end"),
        ("~ dose", "lacks 'g'"),
        ("~ g + g:dose", "without dose"),
        ("~ g + does", "Did you mean 'dose'"),
    ],
)
def test_anything_else_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        design_of(COLUMNS, formula, group="g")


def test_a_formula_that_forgets_the_subject_draws_a_warning():
    assert (
        "replicates count as independent"
        in formula_notices(design_of(COLUMNS, "~ g", group="g", subject="m"))[0]
    )
    assert not formula_notices(design_of(COLUMNS, "~ g + (1|m)", group="g", subject="m"))


@pytest.mark.parametrize(
    ("contrast", "message"),
    [
        ("a - b", "must be like"),
        ({"compare": "a", "against": ["a", "b"]}, "both sides"),
        ({"compare": "c", "against": "a"}, "no group"),
    ],
)
def test_a_faulty_contrast_is_refused(contrast, message):
    with pytest.raises(InputError, match=message):
        inference_settings(design_of(COLUMNS, group="g"), contrasts={"x": contrast})
