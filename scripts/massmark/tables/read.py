"""A table of quantities as a feature matrix."""

import math
import re
from collections import Counter
from itertools import compress
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError, count, listing, suggest
from massmark.io.checksum import checksum
from massmark.io.features import FeatureMatrix
from massmark.io.numbers import to_number
from massmark.numeric.scale import looks_logged
from massmark.tables.detect import read_any
from massmark.tables.quantities import Quantities
from massmark.tables.rollup import with_proteins

_POSITIONS = {"mz": ("mz", "m/z", "mass_to_charge", "mzmed"), "rt_s": ("rt_s", "rtmed")}
_DESCRIPTIONS = {"name": ("name", "description", "compound"), "gene": ("gene", "genes", "symbol")}


def read_table(samples: list[str], sheet_columns: list[str], settings: Settings) -> FeatureMatrix:
    """Read `input.table` for the sheet's samples, by the `input` settings.

    With `finest`, peptides are read even from a file that also has its proteins' quantities.
    """
    path, notices = settings["table"], list[str]()
    settings = {"finest": False} | settings
    try:
        table = read_any(samples, settings, notices)
        if not table.notes:
            _drop_sheet_columns(table, sheet_columns, notices)
            _describe(table)
        _find_proteins(table, settings)
        _drop_margins(table, notices)
        values = table.values
        if infinite := np.count_nonzero(np.isinf(values)):
            notices.append(f"Infinite values in the table count as missing: {infinite:,}.")
        zeros_missing = settings["zeros"] == "missing" or (
            settings["zeros"] == "auto" and np.mean(values < 0) < 0.02
        )
        values[np.isinf(values) | ((values == 0) & zeros_missing)] = np.nan
        if settings["repeated_minimum"] == "missing":
            _drop_floors(values, samples, notices)
        if np.isnan(values).all():
            raise InputError("the samples' cells are all empty or zero. Check the export.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if unused := table.unused:
        notices.append(
            f"Left out of the table, as the sheet does not name them: {listing(unused)}."
        )
    features = {"feature": _unique(table.ids, notices)} | table.described
    # Whatever was decided from all samples is fixed here, so that new samples are read alike.
    fixed = settings | {"zeros": "missing" if zeros_missing else "measured", "orientation": "auto"}
    fixed["quantity"] = table.notes.get("quantity", "auto")
    notes = table.notes | {
        "settings": {
            key: fixed[key]
            for key in settings
            if key not in ("samples", "sheet_columns", "signature", "code")
        },
        "notices": notices,
        "looks_logged": looks_logged(values),
        "sha256": {path: checksum(path)},
    }
    filled, records = np.zeros(values.shape, bool), [dict[str, Any]() for _ in samples]
    return with_proteins(FeatureMatrix(values, filled, features, records, {"table": notes}))


def with_features(matrix: FeatureMatrix, features: list[str], path: str) -> FeatureMatrix:
    """Return the matrix with exactly these features, empty where it lacks them."""
    places = {name: place for place, name in enumerate(matrix.features["feature"])}
    if not places.keys() & set(features):
        raise InputError(
            f"{path}: it has none of the model's features, such as '{features[0]}'; its own are like "
            f"'{next(iter(places))}'. Name the features as the training table does."
        )
    padded = np.column_stack([matrix.values, np.full(len(matrix.values), np.nan)])
    values = padded[:, [places.get(name, -1) for name in features]]
    return FeatureMatrix(
        values, np.zeros(values.shape, bool), {"feature": features}, matrix.samples, {}
    )


def _drop_floors(values: Array, samples: list[str], notices: list[str]) -> None:
    """Some programs write a constant for what they did not find. It shows as a sample's smallest
    value, repeated far more often than any other. Tests would take it for a precise measurement."""
    found = []
    for sample, row in zip(samples, values, strict=True):
        distinct, times = np.unique(row[~np.isnan(row)], return_counts=True)
        if (
            len(times) > 20
            and distinct[0]
            and times[0] >= max(10, 0.01 * len(row), 5 * times[1:].max())
        ):
            row[row == distinct[0]] = np.nan
            found.append(f"{sample} ({distinct[0]:g}, {times[0]:,} times)")
    if found:
        notices.append(
            f"A repeated minimum looks like a stand-in, and counts as missing in: {listing(found, 4)}. "
            "To keep it, set input.repeated_minimum: measured."
        )


def _drop_sheet_columns(table: Quantities, sheet_columns: list[str], notices: list[str]) -> None:
    """A table with samples in rows often carries their group or age too, which are no features."""
    headings = {name.casefold() for name in sheet_columns}
    keep = [name.casefold() not in headings for name in table.ids]
    if not table.about and not all(keep):
        dropped = [name for name, kept in zip(table.ids, keep, strict=True) if not kept]
        notices.append(f"Not taken as features, as the sheet has them too: {listing(dropped)}.")
        table.ids = [name for name in table.ids if name not in dropped]
        table.values = table.values[:, keep]


def _drop_margins(table: Quantities, notices: list[str]) -> None:
    """A spreadsheet may have gained a row of units, which has no name or value, or one of totals."""
    keep = np.array(list(map(bool, table.ids))) | ~np.isnan(table.values).all(axis=0)
    if len(keep) > 2 and re.fullmatch("(grand )?(totals?|sum):?|", table.ids[-1].casefold()):
        sums = np.nansum(table.values[:, :-1], axis=1)
        if np.allclose(np.nan_to_num(table.values[:, -1]), sums, rtol=1e-3) or table.ids[-1]:
            keep[-1] = False
            notices.append("The table's last row holds totals, and is left out.")
    if keep.any() and not keep.all():
        table.ids, table.values = list(compress(table.ids, keep)), table.values[:, keep]
        table.described = {
            key: list(compress(cells, keep)) for key, cells in table.described.items()
        }


def _describe(table: Quantities) -> None:
    """Pick the columns of a plain table that go into features.tsv."""
    headings = {name.casefold(): name for name in table.about}
    for key, names in (_POSITIONS | _DESCRIPTIONS).items():
        if heading := next((headings[name] for name in names if name in headings), None):
            cells = table.about[heading]
            numbers = (to_number(cell, "." if "." in cell else ",") for cell in cells)
            table.described[key] = (
                [math.nan if n is None else n for n in numbers] if key in _POSITIONS else cells
            )
            table.unused = [name for name in table.unused if name != heading]


def _find_proteins(table: Quantities, settings: Settings) -> None:
    """Take each row's proteins from the column that the config names, or by its pattern."""
    column, pattern, cells = settings["protein_column"], settings["protein_pattern"], table.ids
    if column:
        headings = {name.casefold(): name for name in table.about}
        if table.notes:
            raise InputError(
                f"a {table.notes['format']} names its proteins itself. Remove input.protein_column, "
                "or set input.format: plain."
            )
        if column.casefold() not in headings:
            raise InputError(
                f"it has no column '{column}', which input.protein_column names. "
                + suggest(column, table.about)
            )
        cells = table.about[headings[column.casefold()]]
        table.unused = [name for name in table.unused if name != headings[column.casefold()]]
    if pattern:
        matches = list(map(re.compile(pattern).search, cells))
        if not any(matches):
            raise InputError(
                f"input.protein_pattern matches no row, such as '{cells[0]}'. Mend it."
            )
        cells = [(match[min(match.re.groups, 1)] or "") if match else "" for match in matches]
    if column or pattern:
        table.described.pop("protein", None)
        table.described["proteins"] = cells


def _unique(ids: list[str], notices: list[str]) -> list[str]:
    """Keep every row: a repeated identifier gets a number, and an empty one its place."""
    names, taken, seen = [], set(ids), Counter[str]()
    for place, given in enumerate(ids, 1):
        name = given or f"feature {place}"
        seen[name] += 1
        if seen[name] > 1 or (not given and name in taken):
            while (numbered := f"{name} ({seen[name]})") in taken:
                seen[name] += 1
            name = numbered
        taken.add(name)
        names.append(name)
    if changed := [name for name, given in zip(names, ids, strict=True) if name != given]:
        notices.append(
            f"Renamed {count(len(changed), 'feature')} whose identifier was repeated or empty: "
            f"{listing(changed, 4)}."
        )
    return names
