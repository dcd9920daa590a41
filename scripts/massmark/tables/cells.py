"""Cells of quantities as numbers."""

import math
import re
from collections.abc import Sequence

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.numbers import to_number

_NOT_MEASURED = re.compile(
    r"[+-]?inf(inity)?|filtered|n\.?[dfq]\.?|<\s*(lod|l?loq)|#(num!|div/0!|value!|nv)",
    re.IGNORECASE,
)


def quantities(cells: Sequence[str], mark: str, line: int, names: Sequence[str]) -> Array:
    """Return one line's cells, which stand under `names`. What was not measured is NaN."""
    if mark == "." and "_" not in "".join(cells):  # float() would take 1_000
        try:
            return np.array([float(cell) if cell and cell != "NA" else math.nan for cell in cells])
        except ValueError:
            pass
    values = []
    for cell, name in zip(cells, names, strict=True):
        value = math.nan if _NOT_MEASURED.fullmatch(cell) else to_number(cell, mark)
        if value is None:
            raise InputError(
                f"line {line}, column '{name}': '{cell[:40]}' is not a number with '{mark}' as its "
                "decimal mark. Mend the cell, or leave it empty."
            )
        values.append(value)
    return np.array(values)
