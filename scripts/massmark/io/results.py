"""Writing result tables and JSON files, and reading them back."""

import csv
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from massmark.io.numbers import is_number

Columns = Mapping[str, Any]
"""A table: each name maps to a sequence, all of one length."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _needs_guard(text: str) -> bool:
    return text.lstrip("'").startswith(_FORMULA_STARTS) and not is_number(text)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    if value is None:
        return ""
    text = str(value)
    return f"'{text}" if _needs_guard(text) else text


def write_rows(path: str | Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Write UTF-8 TSV. NaN becomes an empty cell, and text cannot run as a formula."""
    with open(path, "w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def write_table(path: str | Path, columns: Columns) -> None:
    """Write named columns as `write_rows` does."""
    values = [each.tolist() if hasattr(each, "tolist") else each for each in columns.values()]
    write_rows(path, list(columns), zip(*values, strict=True))


def write_matrix(
    path: str | Path, features: Sequence[str], samples: Sequence[str], values: Any
) -> None:
    """Write (samples, features) values with a row for each feature, several times as fast."""
    template = "\t%.10g" * len(samples) + "\n"
    with open(path, "w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(map(_cell, ["feature", *samples]))
        for feature, column in zip(features, values.T, strict=True):
            name = _cell(feature)
            if any(sign in name for sign in '\t\n\r"'):
                name = '"' + name.replace('"', '""') + '"'
            stream.write(name + (template % tuple(column.tolist())).replace("nan", ""))


def write_records(path: str | Path, header: Sequence[str], records: Iterable[Columns]) -> None:
    """Write one row for each mapping, with empty cells for the keys that it lacks."""
    write_rows(path, header, ([record.get(name) for name in header] for record in records))


def read_records(path: str | Path, numbers: Iterable[str] = ()) -> list[dict[str, Any]]:
    """Read a table that this module wrote. Columns in `numbers` become floats or None."""
    numeric = set(numbers)

    def restore(text: str) -> str:
        return text[1:] if text.startswith("'") and _needs_guard(text) else text

    with open(path, encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream, delimiter="\t")
        header = [restore(name) for name in next(rows)]
        return [
            {
                name: (float(text) if text else None) if name in numeric else restore(text)
                for name, text in zip(header, row, strict=True)
            }
            for row in rows
        ]


def plain(value: Any) -> Any:
    """Return `value` in JSON's own types, with None for NaN and the infinities."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(path: str | Path, value: Any, indent: int | None = None) -> None:
    """Write strict JSON in UTF-8."""
    text = json.dumps(plain(value), ensure_ascii=False, allow_nan=False, indent=indent)
    Path(path).write_text(text + "\n", encoding="utf-8")


def read_json(path: str | Path) -> Any:
    """Read a file that `write_json` wrote."""
    return json.loads(Path(path).read_text(encoding="utf-8"))
