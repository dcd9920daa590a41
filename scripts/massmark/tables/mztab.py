"""mzTab 1.0 and its drafts, and mzTab-M: a section of proteins, peptides or small molecules."""

import re
from collections.abc import Iterable
from dataclasses import replace
from urllib.parse import unquote

from massmark import Settings
from massmark.errors import InputError, listing
from massmark.io.text import Row
from massmark.tables.engine import EngineTable
from massmark.tables.formats import Format, find_column
from massmark.tables.quantities import Quantities
from massmark.tables.source import from_rows
from massmark.tables.wide import Naming, read_wide

_ABUNDANCE = re.compile(r"(?:[a-z]+_)?abundance_((assay|sub|study_variable)\[\d+\])")
_DECOYS: dict[str, tuple[str, ...]] = {
    "decoys": ("opt_global_cv_PRIDE:0000303_decoy_hit", "opt_global_cv_MS:1002217_decoy_peptide")
}
_PROTEINS = Format(
    "mztab", "", (), (("accession",),), about={"name": ("description",)}, flags=_DECOYS
)
_MOLECULES = {
    "name": ("chemical_name", "description"),
    "mz": ("exp_mass_to_charge",),
    "rt_s": ("retention_time_in_seconds",),
}
_SECTIONS = {
    "protein": ("PRH", "PRT", _PROTEINS),
    "peptide": (
        "PEH",
        "PEP",
        replace(
            _PROTEINS,
            ids=(("sequence",), ("modifications",), ("charge",)),
            about={"proteins": ("accession",), "peptide": ("sequence",)},
        ),
    ),
    "molecule": (
        "SMH",
        "SML",
        Format("mztab", "", (), (("SML_ID", "identifier"),), about=_MOLECULES),
    ),
    "feature": ("SFH", "SMF", Format("mztab", "", (), (("SMF_ID",),), about=_MOLECULES)),
}
"""By `input.quantity`: the prefixes of the header and of the rows, and their columns."""


def is_mztab(head: list[Row]) -> bool:
    firsts = [cells[0] for _, cells in head if cells[0] != "COM"]
    return firsts[:2] == ["MTD", "MTD"]


def read_mztab(rows: Iterable[Row], samples: list[str], settings: Settings) -> Quantities:
    sections: dict[str, list[Row]] = {}
    for line, cells in rows:
        if cells[0] not in ("PSM", "SME"):
            sections.setdefault(cells[0], []).append((line, cells))
    present = [
        name
        for name, (heading, prefix, _) in _SECTIONS.items()
        if prefix in sections and heading in sections
        if any(map(_ABUNDANCE.fullmatch, sections[heading][0][1]))
    ]
    if not present:
        raise InputError("this mzTab file has no abundances. Export one of type Quantification.")
    wanted = settings["quantity"].casefold()
    if wanted == "auto":
        wanted = "peptide" if settings["finest"] and "peptide" in present else present[0]
    if wanted not in present:
        raise InputError(f"input.quantity names a section of an mzTab file: {listing(present)}.")
    heading, prefix, layout = _SECTIONS[wanted]
    header = list(filter(None, sections[heading][0][1]))
    if find_column(header, layout.ids[0]) is None:
        raise InputError(f"its {heading} line lacks '{layout.ids[0][0]}'. Export the file again.")
    for line, cells in sections[prefix]:
        if len(cells) < len(header):
            raise InputError(
                f"line {line} has {len(cells)} cells, and its header {len(header)}. Mend the line; "
                "if it is the last, the file may be cut short."
            )
    # OpenMS repeats each member of a protein group as a row without abundances.
    body = [row for row in sections[prefix] if "protein_details" not in row[1]]
    table = EngineTable(from_rows(header, body), replace(layout, title="mzTab file"), settings)
    metadata = {cells[1]: cells[2] for _, cells in sections["MTD"] if len(cells) > 2}
    return read_wide(table, _namings(header, metadata, wanted), samples)


def _namings(header: list[str], metadata: dict[str, str], quantity: str) -> list[Naming]:
    """A column goes by its name, its run's file, its sample, or its number as in assay[1]."""
    metadata |= {key[key.index("sub[") :]: text for key, text in metadata.items() if "-sub[" in key}

    def names(key: str) -> list[str]:
        run, sample = (metadata.get(f"{key}-{kind}_ref") for kind in ("ms_run", "sample"))
        return [
            metadata.get(key) or metadata.get(f"{key}-description", ""),
            unquote(metadata.get(f"{run}-location", "")),
            metadata.get(f"{sample}") or metadata.get(f"{sample}-description", ""),
            key,
        ]

    matches = {place: match for place, h in enumerate(header) if (match := _ABUNDANCE.fullmatch(h))}
    namings = []
    for kind in ("assay", "sub", "study_variable"):
        places = [place for place, match in matches.items() if match[2] == kind]
        ways = zip(*(names(matches[place][1]) for place in places), strict=True)
        namings += [Naming(quantity, places, list(way)) for way in ways if any(way)]
    return namings
