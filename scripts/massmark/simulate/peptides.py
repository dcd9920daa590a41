"""Tryptic peptides, from a FASTA file or at random."""

import re
from pathlib import Path

import numpy as np

from massmark.errors import InputError
from massmark.io.text import decode

_RESIDUES = {
    "A": (3, 5, 1, 1, 0), "C": (3, 5, 1, 1, 1), "D": (4, 5, 1, 3, 0), "E": (5, 7, 1, 3, 0),
    "F": (9, 9, 1, 1, 0), "G": (2, 3, 1, 1, 0), "H": (6, 7, 3, 1, 0), "I": (6, 11, 1, 1, 0),
    "K": (6, 12, 2, 1, 0), "L": (6, 11, 1, 1, 0), "M": (5, 9, 1, 1, 1), "N": (4, 6, 2, 2, 0),
    "P": (5, 7, 1, 1, 0), "Q": (5, 8, 2, 2, 0), "R": (6, 12, 4, 1, 0), "S": (3, 5, 1, 2, 0),
    "T": (4, 7, 1, 2, 0), "V": (5, 9, 1, 1, 0), "W": (11, 10, 2, 1, 0), "Y": (9, 9, 1, 2, 0),
}  # fmt: skip
"""Atoms of C, H, N, O and S."""


def formula_of(peptide: str) -> dict[str, int]:
    atoms = np.sum([(0, 2, 0, 1, 0), *(_RESIDUES[each] for each in peptide)], axis=0)
    return dict(zip("CHNOS", atoms.tolist(), strict=True))


def digest(protein: str) -> list[str]:
    """Cut after K and R, but not before P. Keep peptides of 7 to 25 standard residues."""
    pieces = re.split(r"(?<=[KR])(?!P)", protein.upper())
    return [each for each in pieces if 7 <= len(each) <= 25 and set(each) <= _RESIDUES.keys()]


def draw_peptides(count: int, fasta: str | None, rng: np.random.Generator) -> list[str]:
    if fasta:
        try:
            text = decode(Path(fasta).read_bytes())[0]
        except InputError as error:
            raise InputError(f"{fasta}: {error}") from None
        proteins = ["".join(each.split()) for each in re.split(r"(?m)^>.*", text)]
    else:
        proteins = ["".join(rng.choice(list(_RESIDUES), 60 * count + 600))]
    peptides = list(dict.fromkeys(each for protein in proteins for each in digest(protein)))
    if len(peptides) < count:
        raise InputError(f"{fasta} gives {len(peptides)} peptides. Lower simulate.peaks to that.")
    return [peptides[each] for each in rng.permutation(len(peptides))[:count]]
