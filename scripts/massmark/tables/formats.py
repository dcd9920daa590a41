"""The tables that search engines write, and how each is recognised.

A tuple of headings gives alternatives, the best first. Case and punctuation do not count.
"""

import re
from dataclasses import dataclass, field

Headings = tuple[str, ...]


@dataclass(frozen=True)
class Format:
    """name: the value of `input.format`. signature: the headings that tell it.

    ids: the columns that together name a row.
    runs: where a long table names its runs. Without them the table has a column for each.
    quantities: a long table's columns; or the patterns of a wide one's, with {} for the sample.
    protein_quantities: a long table's columns that repeat the protein's value in each row.
    about: `protein` is the engine's own choice, and `proteins` all that hold the `peptide`.
    flags: by filter, the columns that mark a row. q_values: every one must pass.
    sums_repeats: rows of one feature and run add up. Otherwise the highest counts.
    """

    name: str
    title: str
    signature: tuple[Headings, ...]
    ids: tuple[Headings, ...]
    quantities: Headings = ()
    runs: Headings = ()
    protein_quantities: Headings = ()
    about: dict[str, Headings] = field(default_factory=dict)
    flags: dict[str, Headings] = field(default_factory=dict)
    q_values: tuple[Headings, ...] = ()
    sums_repeats: bool = False


_MAXQUANT_QUANTITIES = (
    *("LFQ intensity {}", "Reporter intensity corrected {}", "Intensity {}", "iBAQ {}"),
    *("Reporter intensity {}", "Reporter intensity count {}"),
)
_MAXQUANT_NAMES = {
    "gene": ("Gene names",),
    "name": ("Protein names", "Fasta headers"),
    "contaminant": ("Potential contaminant", "Contaminant"),
}
_MAXQUANT_PEPTIDES = _MAXQUANT_NAMES | {
    "protein": ("Leading razor protein",),
    "proteins": ("Proteins",),
    "peptide": ("Sequence",),
}
_MAXQUANT_FLAGS = {
    "decoys": ("Reverse", "Decoy"),
    "contaminants": _MAXQUANT_NAMES["contaminant"],
    "site_only": ("Only identified by site",),
}
_DIANN_NAMES = {"gene": ("Genes",), "name": ("First.Protein.Description", "Protein.Names")}
_DIANN_PRECURSORS = _DIANN_NAMES | {
    "protein": ("Protein.Group",),
    "proteins": ("Protein.Ids",),
    "peptide": ("Stripped.Sequence",),
}
_FRAGPIPE_QUANTITIES = (
    *("{} MaxLFQ Intensity", "{} Razor Intensity", "{} Intensity", "{} Unique Intensity"),
    *("{} Total Intensity", "{} MaxLFQ Unique Intensity", "{} MaxLFQ Total Intensity"),
)
_FRAGPIPE_NAMES = {"gene": ("Gene", "Gene Names"), "name": ("Protein Description", "Description")}
_SAGE = {"proteins": ("proteins",), "peptide": ("stripped_peptide", "peptide")}

FORMATS = (
    Format(
        "diann",
        "DIA-NN report",
        (("Precursor.Id",), ("Run", "File.Name")),
        (("Precursor.Id",),),
        ("Precursor.Normalised", "Precursor.Quantity"),
        runs=("Run", "File.Name"),
        protein_quantities=("PG.MaxLFQ",),
        about=_DIANN_PRECURSORS,
        flags={"decoys": ("Decoy",)},
        q_values=(
            *(("Q.Value",), ("Global.Q.Value",), ("Lib.Q.Value",)),
            *(("Global.PG.Q.Value", "PG.Q.Value"), ("Lib.PG.Q.Value",)),
        ),
    ),
    Format(
        "diann",
        "DIA-NN precursor matrix",
        (("Precursor.Id",), ("Protein.Group",)),
        (("Precursor.Id",),),
        about=_DIANN_PRECURSORS,
    ),
    Format(
        "diann",
        "DIA-NN protein matrix",
        (("Protein.Group",), ("Protein.Names", "Protein.Ids"), ("Genes",)),
        (("Protein.Group",),),
        about=_DIANN_NAMES | {"peptides": ("N.Sequences",)},
    ),
    Format(
        "diann",
        "DIA-NN gene matrix",
        (("Genes",), ("N.Sequences",)),
        (("Genes",),),
        about={"gene": ("Genes",), "peptides": ("N.Sequences",)},
    ),
    Format(
        "maxquant",
        "MaxQuant evidence",
        (("Modified sequence",), ("Raw file",), ("Leading razor protein",)),
        (("Modified sequence",), ("Charge",)),
        ("Intensity",),
        runs=("Experiment", "Raw file"),
        about=_MAXQUANT_PEPTIDES,
        flags=_MAXQUANT_FLAGS,
        sums_repeats=True,
    ),
    Format(
        "maxquant",
        "MaxQuant peptides",
        (("Sequence",), ("Leading razor protein",)),
        (("Sequence",),),
        _MAXQUANT_QUANTITIES,
        about=_MAXQUANT_PEPTIDES,
        flags=_MAXQUANT_FLAGS,
    ),
    Format(
        "maxquant",
        "MaxQuant protein groups",
        (("Protein IDs", "Majority protein IDs"),),
        (("Protein IDs", "Majority protein IDs"),),
        _MAXQUANT_QUANTITIES,
        about=_MAXQUANT_NAMES | {"peptides": ("Razor + unique peptides", "Peptides")},
        flags=_MAXQUANT_FLAGS,
        q_values=(("Q-value",),),
    ),
    Format(
        "fragpipe",
        "FragPipe peptides",
        (("Peptide Sequence", "Sequence"), ("Protein",), ("Mapped Proteins",)),
        (("Modified Sequence", "Peptide Sequence", "Sequence"), ("Charge",)),
        _FRAGPIPE_QUANTITIES,
        about=_FRAGPIPE_NAMES
        | {
            "protein": ("Protein",),
            "proteins": ("Mapped Proteins",),
            "peptide": ("Peptide Sequence", "Sequence"),
        },
    ),
    Format(
        "fragpipe",
        "FragPipe proteins",
        (("Protein",), ("Protein ID",), ("Protein Probability",)),
        (("Protein",),),
        _FRAGPIPE_QUANTITIES,
        about=_FRAGPIPE_NAMES
        | {"peptides": ("Combined Total Peptides", "Unique Stripped Peptides")},
    ),
    Format(
        "sage",
        "Sage LFQ report",
        (("peptide",), ("proteins",), ("filename",), ("intensity",)),
        (("peptide",), ("charge",)),
        ("intensity",),
        runs=("filename",),
        about=_SAGE,
        flags={"decoys": ("is_decoy",)},
        q_values=(("q_value",),),
    ),
    Format(
        "sage",
        "Sage LFQ table",
        (("peptide",), ("proteins",), ("spectral_angle",)),
        (("peptide",), ("charge",)),
        about=_SAGE,
        q_values=(("q_value",),),
    ),
    Format(
        "msstats",
        "MSstats table",
        (("ProteinName",), ("PeptideSequence", "PeptideModifiedSequence"), ("Run",)),
        (
            ("PeptideSequence", "PeptideModifiedSequence"),
            ("PrecursorCharge", "Charge"),
            ("FragmentIon",),
            ("ProductCharge",),
        ),
        ("Intensity", "Area"),
        runs=("Run", "Reference"),
        about={
            "proteins": ("ProteinName",),
            "peptide": ("PeptideSequence", "PeptideModifiedSequence"),
            "fragment": ("FragmentIon",),
        },
        flags={"standards": ("IsotopeLabelType",)},
    ),
)


def bare(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


def find_column(header: list[str], alternatives: Headings) -> int | None:
    """Return the place of the best of the alternatives that the header has."""
    names = [bare(heading) for heading in header]
    return next((names.index(bare(each)) for each in alternatives if bare(each) in names), None)


def detect(header: list[str], wanted: str) -> Format | None:
    """`wanted` is `input.format`."""
    names = set(map(bare, header))
    for each in FORMATS:
        signed = all(names & set(map(bare, alternatives)) for alternatives in each.signature)
        if signed and wanted in ("auto", each.name):
            return each
    return None
