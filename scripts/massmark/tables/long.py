"""A search engine's report with a row for each feature in each run."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError, suggest
from massmark.io.design import codes
from massmark.tables.engine import Coder, EngineTable
from massmark.tables.formats import find_column
from massmark.tables.names import count_found, match_samples
from massmark.tables.quantities import Quantities


def read_long(table: EngineTable, samples: list[str], settings: Settings) -> Quantities:
    """Only three numbers are kept of each row, until the runs and features are all known."""
    layout, header = table.layout, table.source.header
    quantity = _quantity(table, settings)
    run_places, channel = table.places(*zip(layout.runs)), table.places(("Channel",))
    owners = [table.about_places[key] for key in ("protein", "proteins") if key in table.about]
    features, runs, parts = Coder(table.id_places + owners[:1]), Coder(run_places + channel), []
    for chunk in table.chunks([quantity, *run_places, *channel]):
        feature, first = features.code(chunk)
        table.add(chunk, first)
        parts.append((runs.code(chunk)[0], feature, table.source.numbers(chunk, quantity)))
    # Runs that share a name, as the fractions of an experiment do, are added up.
    namings = [
        [
            " ".join([cells[column], *cells[len(run_places) :]]).strip()
            for cells in runs.combinations()
        ]
        for column in range(len(run_places))
    ]
    names = max(namings, key=lambda each: count_found(samples, list(dict.fromkeys(each))))
    distinct = list(dict.fromkeys(names))
    matched = match_samples(samples, distinct, "run")
    if not layout.sums_repeats:
        _check_single(names, [distinct[each] for each in matched], runs.combinations())
    row_of = np.full(len(distinct), -1)
    row_of[matched] = np.arange(len(samples))
    row_of = row_of[codes(names)]
    of_protein = header[quantity].casefold().startswith(("pg.", "genes."))
    column_of = _collapse(table) if of_protein else np.arange(len(table.ids))
    values = np.full((len(samples), len(table.ids)), np.nan)
    while parts:
        run, feature, measured = parts.pop()
        kept = (row_of[run] >= 0) & ~np.isnan(measured)
        cells = row_of[run[kept]], column_of[feature[kept]]
        if layout.sums_repeats:
            values[cells] = np.nan_to_num(values[cells])
        (np.add if layout.sums_repeats else np.fmax).at(values, cells, measured[kept])
    unused = [distinct[each] for each in sorted(set(range(len(distinct))) - set(matched))]
    return table.result(values, unused, header[quantity])


def _check_single(names: list[str], used: list[str], runs: list[list[str]]) -> None:
    seen: dict[str, list[str]] = {}
    for name, cells in zip(names, runs, strict=True):
        if seen.setdefault(name, cells) != cells and name in used:
            raise InputError(
                f"'{name}' could be the run '{' '.join(seen[name])}' or '{' '.join(cells)}'. Name "
                "each file in full in the sheet."
            )


def _quantity(table: EngineTable, settings: Settings) -> int:
    layout, header, wanted = table.layout, table.source.header, settings["quantity"]
    best = layout.protein_quantities * (not settings["finest"]) + layout.quantities
    place = find_column(header, best if wanted == "auto" else (wanted,))
    if place is None:
        name = best[-1] if wanted == "auto" else wanted
        raise InputError(f"it has no column '{name}'. Set input.quantity. {suggest(name, header)}")
    return place


def _collapse(table: EngineTable) -> Array:
    """Make the proteins the table's features, and return each precursor's."""
    about = table.about
    if "protein" not in about:
        raise InputError("it has no column of protein groups. Choose another input.quantity.")
    protein = codes(about["protein"])
    first = np.unique(protein, return_index=True)[1]
    pairs = set(zip(protein.tolist(), about.get("peptide", table.ids), strict=True))
    table.ids = [about["protein"][row] for row in first]
    table.about = {
        key: [about[key][row] for row in first] for key in ("gene", "name") if key in about
    }
    table.about["peptides"] = np.bincount([each for each, _ in pairs]).tolist()
    return protein
