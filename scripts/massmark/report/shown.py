"""A scenario's settings and result tables, which is all that some sections need."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from massmark import Settings
from massmark.io.results import read_records

Records = list[dict[str, Any]]


@dataclass
class Shown:
    settings: Settings
    notices: list[str]
    paths: dict[str, str]

    def table(self, name: str, numbers: Iterable[str] = ()) -> Records:
        """Return the rows of a result such as mapdia.tsv; none if the scenario does not make it."""
        return read_records(self.paths[name], numbers) if name in self.paths else []
