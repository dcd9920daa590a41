"""Another table of the same subjects, brought onto the study's rows."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.small import heading_of, read_columns
from massmark.tables.detect import read_any
from massmark.tables.names import UnmatchedSamples, find_samples
from massmark.tables.read import read_table
from massmark.tables.rollup import roll_up


def read_block(source: Settings, design: Design, defaults: Settings) -> FeatureMatrix:
    """Give each row its specimen's mean in the block, or NaN. `defaults` are `input` and `rollup`.

    The table's columns are named by the block's own `samples` sheet, or else by the study's samples or
    subjects, whichever it has more of.
    """
    chosen, units = defaults["input"] | {"table": source["table"], "finest": False}, design.units
    if source.get("samples"):
        names, owners = _from_sheet(source["samples"], design)
    else:
        options = [
            dict(zip(each, units.tolist(), strict=True))
            for each in (design.samples, design.subject)
        ]
        present = [
            _present(each, chosen) for each in options if len(set(each.values())) == units.max() + 1
        ]
        names, owners = list(best := max(present, key=len)), np.array(list(best.values()))
    if not names:
        raise InputError(
            f"{source['table']}: it names none of the study's samples or subjects. Give the block a sheet."
        )
    raw = roll_up(read_table(names, [], chosen), defaults["rollup"])[0]
    values = group_means(raw.values, owners, int(units.max()) + 1)[units]
    return FeatureMatrix(values, np.zeros(values.shape, bool), raw.features, [], raw.notes)


def _present(owners: dict[str, int], chosen: Settings) -> dict[str, int]:
    try:
        read_any(list(owners), chosen, [])
    except UnmatchedSamples as error:
        found = find_samples(list(owners), error.names)
        return {
            name: unit for (name, unit), places in zip(owners.items(), found, strict=True) if places
        }
    except InputError as error:
        raise InputError(f"{chosen['table']}: {error}") from None
    return owners


def _from_sheet(path: str, design: Design) -> tuple[list[str], Array]:
    columns, paired = read_columns(path), len(set(design.subject)) < len(set(design.units))
    keys = ["sample", design.roles["subject"] or "sample", *[design.roles["group"]] * paired]
    samples, *named = (columns[heading_of(columns, key, path)] for key in keys)
    known = dict(
        zip(
            zip(*(design.subject, design.group)[: 1 + paired], strict=True),
            design.units.tolist(),
            strict=True,
        )
    )
    owners = {
        sample: known[key]
        for sample, key in zip(samples, zip(*named, strict=True), strict=True)
        if key in known
    }
    return list(owners), np.array(list(owners.values()))
