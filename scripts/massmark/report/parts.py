"""What a page is made of. All text is plain, and is escaped when the page is rendered."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

MOST_ROWS = 2000

Spec = dict[str, Any]
"""A Vega-Lite specification."""


@dataclass
class Figure:
    """`name` is the stem of its SVG file. A `wide` figure has a row of the page to itself."""

    name: str
    title: str
    caption: str
    spec: Spec
    wide: bool = False


@dataclass
class Table:
    """columns: headings. A long table is searchable and paged."""

    title: str
    caption: str
    columns: list[str]
    rows: list[list[Any]]


@dataclass
class Section:
    title: str
    text: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    tables_first: bool = False
    references: list[str] = field(default_factory=list)


def table_of(
    title: str, caption: str, headings: Mapping[str, str], records: Sequence[Mapping[str, Any]]
) -> Table:
    """Return the table of those keys of `headings` for which some record has a value."""
    keys = [key for key in headings if any(each.get(key) not in (None, "") for each in records)]
    rows = [[short(record.get(key)) for key in keys] for record in records]
    return Table(title, caption, [headings[key] for key in keys], rows)


def short(value: Any, digits: int = 6) -> Any:
    """Round a float to the digits that a page can show."""
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def short_labels(features: Sequence[str], genes: Sequence[str] | None) -> dict[str, str]:
    """Name a protein group by its first member and gene, where that tells it from all others."""
    labels = []
    for feature, gene in zip(features, genes or [""] * len(features), strict=True):
        first = feature.partition(";")[0]
        first, gene = first + ";…" * (first != feature), gene.partition(";")[0]
        labels.append(f"{gene} ({first})" if gene and gene not in first else first)
    uses = Counter(labels)
    return {name: label for name, label in zip(features, labels, strict=True) if uses[label] == 1}
