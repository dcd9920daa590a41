"""The scenarios that a `sweep` stands for."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from massmark.errors import InputError

MOST_SCENARIOS = 5000


def sweep_overrides(sweep: Mapping[str, Any], form: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each scenario's name and its settings by dotted key. `form` is `sensitivity.sweep`."""
    axes = dict(_axes(sweep, ""))
    sizes = list(map(len, axes.values()))
    if (total := math.prod(sizes) if form == "grid" else sum(sizes)) > MOST_SCENARIOS:
        raise InputError(
            f"the sweep has {total:,} scenarios, over the limit of {MOST_SCENARIOS:,}. Drop some "
            "values, or set sensitivity.sweep: one_at_a_time."
        )
    if form == "grid" and axes:
        overrides = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    else:
        overrides = [{key: value} for key, values in axes.items() for value in values]
    short = {key: key.removesuffix(".method").rpartition(".")[2] for key in axes}
    uses, taken = Counter(short.values()), set()
    for number, override in enumerate(overrides, 1):
        name = ",".join(
            f"{short[key] if uses[short[key]] == 1 else key.removesuffix('.method')}={_spelled(value)}"
            for key, value in override.items()
        )
        if len(name) > 150 or name.lower() in taken:
            name = f"{name[:140]},{number}"
        taken.add(name.lower())
        yield name, override


def _axes(sweep: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, list[Any]]]:
    for key, values in sweep.items():
        if isinstance(values, Mapping):
            yield from _axes(values, f"{prefix}{key}.")
        elif (
            not isinstance(values, list) or not values or len(set(map(repr, values))) < len(values)
        ):
            raise InputError(
                f"sweep: '{prefix}{key}' needs a list of different values, as in [a, b]."
            )
        else:
            yield f"{prefix}{key}".strip(), values


def _spelled(value: Any) -> str:
    if isinstance(value, Mapping | list):
        return "+".join(map(_spelled, value.values() if isinstance(value, Mapping) else value))
    return re.sub(r"[^\w.+-]+", "_", str(value).lower() if isinstance(value, bool) else str(value))
