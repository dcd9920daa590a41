"""Which protein each peptide counts for."""

import re
from collections import defaultdict
from typing import Any

_SEPARATOR = re.compile(r"\s*;\s*|,\s+")


def members(proteins: str) -> list[str]:
    return list(filter(None, _SEPARATOR.split(proteins)))


def assign_proteins(features: dict[str, list[Any]]) -> tuple[list[str], list[bool]]:
    """Return each row's protein, or '' if it has none, and whether its peptide is shared.

    The engine's own choice stands. Otherwise a peptide goes to the protein with the most peptides,
    and proteins with the very same peptides are one group. A peptide is shared if it also fits a
    protein to which other peptides go.
    """
    peptides = features.get("peptide", features["feature"])
    listed = features.get("proteins") or features["protein"]
    fits: dict[str, set[str]] = defaultdict(set)
    for peptide, proteins in set(zip(peptides, listed, strict=True)):
        fits[peptide].update(members(proteins))
    chosen = features.get("protein")
    if chosen is None:
        razor = _razor(fits)
        # A table may repeat a peptide's row for each protein. Only the winner's row counts.
        chosen = [
            razor[peptide] * bool(set(members(razor[peptide])[:1]) & set(members(proteins)))
            for peptide, proteins in zip(peptides, listed, strict=True)
        ]
    groups: dict[str, set[str]] = defaultdict(set)
    for group in set(chosen):
        for protein in members(group):
            groups[protein].add(group)
    shared = {
        (peptide, group): any(
            groups[protein] - {group} for protein in fits[peptide] - set(members(group))
        )
        for peptide, group in set(zip(peptides, chosen, strict=True))
    }
    return chosen, [shared[pair] for pair in zip(peptides, chosen, strict=True)]


def _razor(fits: dict[str, set[str]]) -> dict[str, str]:
    holds: dict[str, set[str]] = defaultdict(set)
    for peptide, proteins in fits.items():
        for protein in proteins:
            holds[protein].add(peptide)
    razor = {}
    for peptide, proteins in fits.items():
        ranked = sorted(proteins, key=lambda protein: (-len(holds[protein]), protein))
        best = holds[ranked[0]] if ranked else set()
        razor[peptide] = ";".join(p for p in ranked if holds[p] is best or holds[p] == best)
    return razor
