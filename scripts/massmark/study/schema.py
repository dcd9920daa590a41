"""Checking settings against resources/config.schema.yaml, and filling in the defaults."""

import math
from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from typing import Any

import yaml

from massmark import RESOURCES, Settings
from massmark.errors import InputError, listing, suggest

_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def load_schema() -> Settings:
    """Return the schema. Its own head says how it is written."""
    text = (RESOURCES / "config.schema.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def is_setting(rule: Settings) -> bool:
    """Tell a setting from a section."""
    return isinstance(rule.get("type"), str)


def setting_names(section: Settings, prefix: str = "") -> list[str]:
    """Return the dotted name of every setting."""
    return [
        name
        for key, rule in section.items()
        for name in ([prefix + key] if is_setting(rule) else setting_names(rule, f"{prefix}{key}."))
    ]


def expand(given: Any, section: Settings, place: str = "") -> Settings:
    """Return `given` as nested mappings of checked values, without defaults.

    `smooth: none` is short for `smooth: {method: none}`, and `a.b: 1` for `a: {b: 1}`.
    """
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        if "method" not in section:
            raise InputError(
                f"'{place[:-1]}' is a section, but is set to '{given}'. "
                f"Give it keys from: {listing(section, 20)}."
            )
        given = {"method": given}
    result: Settings = {}
    for written, value in given.items():
        key, dot, rest = str(written).strip().lower().partition(".")
        if key not in section or (dot and is_setting(section[key])):
            raise InputError(f"unknown key '{place}{written}'. {_nearest_key(key, section)}")
        rule = section[key]
        if not is_setting(rule):
            inner = expand({rest: value} if dot else value, rule, f"{place}{key}.")
            result[key] = merge(result.get(key, {}), inner)
        else:
            result[key] = None if value is None else _checked(value, rule, place + key)
    return result


def _nearest_key(key: str, section: Settings) -> str:
    advice = suggest(key, section)
    elsewhere = [name for name in setting_names(load_schema()) if key in name.split(".")[1:]]
    places = dict.fromkeys(name[: name.index(f".{key}") + len(key) + 1] for name in elsewhere)
    if places and not advice.startswith("Did"):
        return f"Did you mean '{listing(places, 3)}'?"
    return advice


def merge(base: Settings, override: Settings, section: Settings | None = None) -> Settings:
    """Lay `override` over `base`. With a schema, a new method sheds the old one's options."""
    merged = dict(base)
    if section and "method" in section and override.get("method"):
        merged = {k: v for k, v in base.items() if _applies(section[k], override["method"])}
    for key, value in override.items():
        inner = section[key] if section else None
        nested = isinstance(value, dict) and not (inner and is_setting(inner))
        if nested and isinstance(merged.get(key), dict):
            value = merge(merged[key], value, inner)
        merged[key] = value
    return merged


def complete(given: Settings, section: Settings, place: str = "") -> Settings:
    """Add the defaults to what `expand` returned. Options of other methods are refused."""
    method = given.get("method") or section.get("method", {}).get("default")
    result = {}
    for key, rule in section.items():
        value = given.get(key)
        if not is_setting(rule):
            result[key] = complete(value or {}, rule, f"{place}{key}.")
        elif _applies(rule, method):
            result[key] = deepcopy(rule.get("default")) if value is None else value
        elif value is not None:
            raise InputError(
                f"'{place}{key}' belongs to the method {' or '.join(rule['for'])}, but the method "
                f"is {method}. Remove the key or change the method."
            )
    return result


def _applies(rule: Settings, method: str) -> bool:
    return method in rule.get("for", [method])


def _checked(value: Any, rule: Settings, name: str) -> Any:
    if rule.get("default") == "auto" and str(value).strip().lower() == "auto":
        return "auto"
    if not rule.get("list"):
        return _one_value(value, rule, name)
    items = [_one_value(v, rule, name) for v in (value if isinstance(value, list) else [value])]
    if len(set(items)) < len(items):
        raise InputError(f"'{name}' lists a value twice. Keep one of them.")
    return items


def _one_value(value: Any, rule: Settings, name: str) -> Any:
    kind = rule["type"]
    if kind == "mapping":
        if not isinstance(value, Mapping):
            raise InputError(f"'{name}' must be a mapping of names, as in {{name: ...}}.")
        return {str(key): item for key, item in value.items()}
    if isinstance(value, Mapping | list) or value is None:
        raise InputError(f"'{name}' takes a single value here, not '{value}'.")
    text = str(value).strip()
    if kind == "level":  # YAML may have made a number or a boolean of it; see design.match_level
        return value if isinstance(value, int | float) else text
    if kind == "text":
        return text
    if kind == "boolean":
        if text.lower() not in _WORDS:
            raise InputError(f"'{name}' is '{value}'. Write true or false.")
        return _WORDS[text.lower()]
    if kind == "choice":
        word = text.lower().replace("-", "_").replace(" ", "_")
        if _WORDS.get(word) is False:
            word = "no" if "no" in rule["of"] else "none"
        if word not in rule["of"]:
            raise InputError(f"'{name}' cannot be '{value}'. {suggest(word, rule['of'])}")
        return word
    return _number(text, rule, name)


def _number(text: str, rule: Settings, name: str) -> float:
    whole = rule["type"] == "integer"
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if (
        not math.isfinite(number)
        or (whole and not number.is_integer())
        or not rule.get("min", number) <= number <= rule.get("max", number)
        or number <= rule.get("above", -math.inf)
    ):
        words = {"min": "at least", "above": "above", "max": "at most"}
        limits = " and ".join(f"{words[key]} {rule[key]:g}" for key in words if key in rule)
        wanted = "a whole number" if whole else "a number with a decimal point"
        auto = ", or auto" if rule.get("default") == "auto" else ""
        raise InputError(f"'{name}' is '{text}'. Give {wanted}, {limits}{auto}.")
    return int(number) if whole else number
