import re

import pytest
import yaml

from massmark import ROOT
from massmark.errors import InputError
from massmark.study.scenarios import read_scenarios
from massmark.study.schema import load_schema, setting_names
from studies import settings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"desing": {}}, "unknown key 'desing'. Did you mean 'design'"),
        ({"maldi": {"peaks": {"sn": 2}}}, "'maldi.peaks.sn'. Did you mean 'snr'"),
        ({"baseline": "snip"}, "Did you mean 'maldi.baseline'"),
        ({"maldi": {"baseline": "snipp"}}, "Did you mean 'snip'"),
        ({"maldi": {"baseline": {"iterations": 5}}}, "belongs to the method snip"),
        ({"maldi": {"peaks": {"snr": "2,5"}}}, "decimal point, above 0"),
        ({"unwanted": {"factors": 0}}, "whole number, at least 1 and at most 100, or auto"),
        ({"inference": {"moderate": "maybe"}}, "true or false"),
        ({"design": "group"}, "is a section"),
    ],
)
def test_a_wrong_setting_is_named_with_its_remedy(given, message):
    with pytest.raises(InputError, match=message):
        settings(**given)


def test_short_forms_mean_the_same():
    long = settings(maldi={"smooth": {"method": "none"}, "baseline": {"method": "top_hat"}})
    assert settings(**{"maldi.smooth": False, "maldi": {"baseline": "Top-Hat"}}) == long


def test_a_scenario_that_changes_a_method_sheds_the_old_options():
    config = {"samples": "a", "maldi": {"baseline": {"method": "snip", "iterations": 9}}}
    main, other = read_scenarios(config | {"scenarios": {"b": {"maldi": {"baseline": "asls"}}}})
    assert main.settings["maldi"]["baseline"] == {"method": "snip", "iterations": 9}
    assert "iterations" not in other.settings["maldi"]["baseline"]


@pytest.mark.parametrize("name", ["main", "../up", "a b", "report.html"])
def test_a_scenario_name_must_suit_a_folder(name):
    with pytest.raises(InputError, match="cannot name"):
        read_scenarios({"samples": "a", "scenarios": {name: {}}})


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config/examples").glob("*.yaml")), ids=lambda p: p.name
)
def test_the_example_configs_are_valid(path):
    assert read_scenarios({"samples": "a"} | yaml.safe_load(path.read_text()))


def test_the_manual_covers_exactly_the_settings():
    manual = (ROOT / "config/README.md").read_text()
    listed = re.findall(
        r"^\| `([a-z0-9_.]+)` \|", manual.partition("\n## Settings")[2], re.MULTILINE
    )
    assert sorted(listed) == sorted(setting_names(load_schema()))
