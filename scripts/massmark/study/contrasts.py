"""The contrasts to test, as the groups on either side of each."""

from typing import Any

from massmark import Settings
from massmark.errors import InputError, listing
from massmark.io.design import Design
from massmark.study.design import match_level

_SIDES = ("compare", "against")


def resolve_contrasts(design: Design, settings: Settings) -> Settings:
    """Return {name: {compare: levels, against: levels}}; by default each group against the reference."""
    named = settings["contrasts"]
    if outcome := design.roles["outcome"]:
        if named:
            raise InputError(
                "inference.contrasts compare groups, but design.outcome is tested. Remove one."
            )
        return {outcome: dict.fromkeys(_SIDES, design.levels)}
    if named:
        return {
            name: _contrast(sides, design, f"inference.contrasts.{name}")
            for name, sides in named.items()
        }
    reference, *others = design.levels
    return {
        f"{level}_vs_{reference}": {"compare": [level], "against": [reference]} for level in others
    }


def _contrast(given: Any, design: Design, key: str) -> dict[str, list[str]]:
    if (
        not isinstance(given, dict)
        or set(given) != set(_SIDES)
        or any(v in (None, []) for v in given.values())
    ):
        raise InputError(f"{key} must be like {{compare: [a, b], against: [c]}}.")
    sides = {}
    for side in _SIDES:
        values = given[side] if isinstance(given[side], list) else [given[side]]
        sides[side] = [match_level(value, design.levels, f"{key}.{side}") for value in values]
    if shared := set(sides["compare"]) & set(sides["against"]):
        raise InputError(
            f"{key} has {listing(sorted(shared))} on both sides. Keep each group on one."
        )
    return sides
