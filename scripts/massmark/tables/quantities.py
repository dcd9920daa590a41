"""What every reader of a table returns."""

from dataclasses import dataclass, field
from typing import Any

from massmark.arrays import Array


@dataclass
class Quantities:
    """values: (samples, features). unused: names that the sheet lacks.

    about: a plain table's other columns, by heading. described: the columns of features.tsv.
    """

    values: Array
    ids: list[str]
    about: dict[str, list[str]]
    unused: list[str]
    described: dict[str, list[Any]] = field(default_factory=dict)
    notes: dict[str, Any] = field(default_factory=dict)
