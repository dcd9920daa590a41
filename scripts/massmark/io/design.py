"""The design: what each sample is, as the analyses need to know it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from massmark.arrays import Array
from massmark.io.bundle import Bundle

ONE_GROUP = "all"
"""The only level of a study that has a continuous outcome in place of groups."""


def codes(labels: Iterable[Hashable]) -> Array:
    """Number the distinct labels from 0, in order of first appearance."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(label, len(seen)) for label in labels], np.intp)


@dataclass
class Design(Bundle):
    """columns: the sheet's cells by heading; numeric columns hold floats, and None is missing.

    roles: the `design` settings, with headings and levels spelled as the sheet spells them.
    levels: the groups to compare, the reference first. Pooled QC is not among them.
    confounded: the group cannot be told from the batch, and the config accepts that.
    """

    samples: list[str]
    columns: dict[str, list[Any]]
    roles: dict[str, Any]
    levels: list[str] = field(default_factory=list)
    confounded: bool = False

    def role(self, name: str) -> list[Any] | None:
        """Return the column that plays a role such as `batch`, if one does."""
        return self.columns[self.roles[name]] if self.roles.get(name) else None

    @property
    def group(self) -> list[str]:
        return self.role("group") or [ONE_GROUP] * len(self.samples)

    @property
    def subject(self) -> list[str]:
        return self.role("subject") or self.samples

    @property
    def batch(self) -> list[str]:
        return self.role("batch") or [""] * len(self.samples)

    @property
    def is_qc(self) -> Array:
        return np.array([group in self.roles["qc_groups"] for group in self.group], bool)

    @property
    def is_blank(self) -> Array:
        """Blanks count among the QC, and quality control excludes them."""
        return np.array([group in self.roles.get("blank_groups", []) for group in self.group], bool)

    @property
    def testable(self) -> Array:
        """Which samples enter tests: not pooled QC, and with every covariate known."""
        names = [*self.roles["covariates"], *filter(None, [self.roles.get("outcome")])]
        known = [[value is not None for value in self.columns[name]] for name in names]
        return np.logical_and.reduce(np.array([~self.is_qc, *known]))

    @property
    def level_codes(self) -> Array:
        """Each sample's place in `levels`; -1 for pooled QC."""
        places = {level: place for place, level in enumerate(self.levels)}
        return np.array([places.get(group, -1) for group in self.group], np.intp)

    @property
    def units(self) -> Array:
        """Codes of the specimens: one subject in one group. Rows of a unit are replicates."""
        outcome = self.role("outcome") or self.group
        return codes(zip(self.subject, self.group, outcome, strict=True))

    def nesting(self) -> dict[str, Array]:
        """Return the codes of each level, outermost first, where it differs from its neighbours.

        A level that has one row in each of its members is the residual, and is left out.
        """
        subject = self.roles["subject"] or "sample"
        within = self.roles.get("outcome") or self.roles["group"]
        current = self.units
        levels = {subject: codes(self.subject), f"{subject}:{within}": current}
        for name in self.roles["replicates"]:
            current = levels[name] = codes(zip(current.tolist(), self.columns[name], strict=True))
        sizes = {name: len(set(level.tolist())) for name, level in levels.items()}
        first = {size: name for name, size in reversed(sizes.items())}
        return {
            n: levels[n] for n, size in sizes.items() if first[size] == n and size < len(current)
        }

    def take(self, keep: Array) -> Self:
        """Return the design of the samples that a mask or a list of rows picks."""
        rows = np.arange(len(self.samples))[keep].tolist()
        columns = {name: [cells[row] for row in rows] for name, cells in self.columns.items()}
        return replace(self, samples=[self.samples[row] for row in rows], columns=columns)

    def shuffled(self, rng: np.random.Generator) -> Self:
        """Shuffle the labels between subjects, or within each subject that has several."""
        units = self.units
        first = np.unique(units, return_index=True)[1]
        subjects, source = codes(self.subject)[first], first.copy()
        blocks = np.where(np.bincount(subjects)[subjects] > 1, subjects, -1)
        for block in np.unique(blocks):
            members = np.flatnonzero((blocks == block) & ~self.is_qc[first])
            source[members] = first[rng.permutation(members)]
        name = self.roles["outcome"] or self.roles["group"]
        labels = [self.columns[name][row] for row in source[units]]
        return replace(self, columns=self.columns | {name: labels})

    def is_numeric(self, name: str) -> bool:
        return any(isinstance(value, float) for value in self.columns[name])

    def encode(self, name: str) -> Array:
        """Return a column as regressors: standardised, or indicators of all but its first value."""
        if self.is_numeric(name):
            values = np.array(self.columns[name], float)
            return ((values - values.mean()) / (values.std() or 1))[:, None]
        coded = codes(self.columns[name])
        return (coded[:, None] == np.arange(1, coded.max(initial=0) + 1)).astype(float)
