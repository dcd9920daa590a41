"""The config as a set of scenarios, each with complete settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import yaml

from massmark import ROOT, Settings
from massmark.errors import InputError
from massmark.study.schema import complete, expand, load_schema, merge
from massmark.study.sweep import sweep_overrides

MAIN = "main"
NAME_PATTERN = r"\w[\w.+=,-]*"

_RESERVED = {
    MAIN,
    "report.html",
    "provenance.json",
    "sensitivity.tsv",
    "scenarios.tsv",
    "choices.tsv",
    "figures",
}
_WHOLE_RUN = ("scenarios", "sweep", "sensitivity", "keep_spectra")


@dataclass(frozen=True)
class Scenario:
    """settings: with defaults. given: what the user wrote. changes: how it differs from main.

    full: it gets its own tables and page by default, and is not only compared with the others.
    """

    name: str
    settings: Settings
    given: Settings
    changes: Settings
    full: bool = True


def with_example(config: Mapping[str, Any]) -> Settings:
    """Lay `config`, which names no study, over the example's."""
    example = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    example["samples"] = str(ROOT / example["samples"])
    schema = load_schema()
    return merge(expand(example, schema), expand(config, schema), schema)


def read_scenarios(config: Mapping[str, Any]) -> list[Scenario]:
    """Return `main`, and then the config's other scenarios."""
    schema = load_schema()
    base = expand(config, schema)
    named = base.pop("scenarios", None) or {}
    sweep = base.pop("sweep", None) or {}
    scenarios = [_scenario(MAIN, base, {})]
    chosen = scenarios[0].settings["sensitivity"]
    swept = dict(sweep_overrides(sweep, chosen["sweep"]))
    taken = set(_RESERVED)
    for name, override in [*named.items(), *swept.items()]:
        if not re.fullmatch(NAME_PATTERN, name) or name.lower() in taken or len(name) > 150:
            raise InputError(
                f"'{name}' cannot name a scenario's folder. Use a name of its own, other than "
                f"'{MAIN}', of up to 150 letters, digits and the signs _ - + . = ,"
            )
        taken.add(name.lower())
        try:
            changes = expand(override, schema, "" if name in swept else f"scenarios.{name}.")
            if whole := [key for key in _WHOLE_RUN if key in changes]:
                raise InputError(f"'{whole[0]}' holds for the whole run. Move it to the top.")
            scenario = _scenario(name, merge(base, changes, schema), changes)
            is_main = scenario.settings == scenarios[0].settings
            if name not in swept:
                scenarios.append(scenario)
            elif chosen["sweep"] == "grid" or not is_main:
                scenarios.append(replace(scenario, full=len(swept) <= chosen["full_results"]))
        except InputError as error:
            raise InputError(f"scenario '{name}': {error}") from None
    return scenarios


def _scenario(name: str, given: Settings, changes: Settings) -> Scenario:
    settings = complete(given, load_schema())
    del settings["scenarios"], settings["sweep"]
    return Scenario(name, settings, given, changes)
