"""Drafting a config and a sample sheet. The design is never guessed."""

import json
import os
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from massmark.errors import InputError, count
from massmark.io.results import write_records
from massmark.io.spectra.locate import is_fid, is_imzml, locate
from massmark.io.spectra.reader import list_pixels, read_spectrum
from massmark.io.spectra.scans import read_scans
from massmark.study.design import natural_order
from massmark.study.schema import complete, load_schema

_RAW = re.compile(r"(.+)\.(mzml|mzxml|cdf|xml|txt|csv|tsv|tab|dat|asc)(\.gz)?", re.IGNORECASE)
_TABLE = re.compile(r".+\.(txt|csv|tsv|xlsx|parquet|mztab)(\.gz)?", re.IGNORECASE)
_OWN = ("samples.tsv", "study.yaml")
_CONFIG = """samples: samples.tsv

input:
{input}
design:
  group: group
  subject: subject  # rows of one subject are replicates
  # reference: control
  # batch: plate
"""


def draft_study(data: Path, directory: Path) -> list[str]:
    """Write the two files into `directory`, and return what to tell the user."""
    if taken := [name for name in _OWN if (directory / name).exists()]:
        raise InputError(
            f"{directory / taken[0]} exists already. Move it, or choose another --directory."
        )
    if not data.exists():
        raise InputError(f"there is no {data}. Name a folder of raw files, or a table.")
    files = _files(data) if data.is_dir() else [data]
    if images := [each for each in files if is_imzml(each.name)]:
        return _draft_imaging(images, directory)
    kind, rows = _raw_rows(files, data, directory) if data.is_dir() else ("", [])
    chosen = f"  kind: {kind}\n"
    if not rows:
        from massmark.tables.survey import find_table

        table, names = find_table(
            [each for each in files if each == data or _TABLE.fullmatch(each.name)],
            data,
            complete({}, load_schema()["input"]),
        )
        rows = [{"sample": name} for name in names]
        chosen = f"  kind: table\n  table: {json.dumps(_relative(table, directory), ensure_ascii=False)}\n"
    found = [
        key for key in ("folder", "spot", "plate", "acquired") if any(row.get(key) for row in rows)
    ]
    header = ["sample", *["file"] * ("file" in rows[0]), "group", "subject", *found]
    advice = "Remove any row that is no sample, and fill in 'group' and 'subject'."
    return _write(directory, header, rows, _CONFIG.format(input=chosen), advice)


def _draft_imaging(images: list[Path], directory: Path) -> list[str]:
    rows = [
        pixel | {"sample": f"{path.stem}_{pixel['spectrum']}", "file": _relative(path, directory)}
        for path in images
        for pixel in list_pixels(str(path))
    ]
    config = "samples: samples.tsv\n\nimaging:\n  labels: region\n"
    advice = "Fill in 'region' for the pixels whose tissue you know."
    return _write(
        directory, ["sample", "file", "spectrum", "x", "y", "region"], rows, config, advice
    )


def _write(
    directory: Path, header: list[str], rows: list[dict[str, Any]], config: str, advice: str
) -> list[str]:
    directory.mkdir(parents=True, exist_ok=True)
    write_records(directory / "samples.tsv", header, rows)
    (directory / "study.yaml").write_text(config, encoding="utf-8")
    return [
        f"Wrote study.yaml, and samples.tsv with {count(len(rows), 'sample')}, to {directory.resolve()}.",
        f"{advice} Then, in that folder:",
        "  massmark check",
        "  massmark run --configfile study.yaml",
    ]


def _files(folder: Path) -> list[Path]:
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [
            name for name in folders if name[0] != "." and name not in ("pdata", "__MACOSX")
        ]
        fids = [name for name in names if is_fid(name)][:1]
        found += [
            Path(parent, name) for name in fids or names if name[0] != "." and name not in _OWN
        ]
    return sorted(found, key=lambda path: natural_order(str(path)))


def _relative(path: Path, directory: Path) -> str:
    own, base = Path(os.path.abspath(path)), Path(os.path.abspath(directory))
    return (own.relative_to(base) if own.is_relative_to(base) else own).as_posix()


def _raw_rows(files: list[Path], folder: Path, directory: Path) -> tuple[str, list[dict[str, Any]]]:
    """Return the kind of input, and a row for each raw file. Text counts if it reads as a spectrum."""
    rows = []
    for path in files:
        parts, match = list(path.relative_to(folder).parts), _RAW.fullmatch(path.name)
        row: dict[str, Any] = {
            "file": _relative(path, directory),
            "folder": parts[0] * (len(parts) > 1),
        }
        if is_fid(path.name):
            parts = [part for part in parts[:-1] if not re.fullmatch(r"1|1S?(Lin|Ref)", part)]
        elif match:
            parts[-1] = match[1]
        else:
            continue
        if not match or match[2].lower() not in ("mzml", "mzxml", "cdf"):
            try:
                spectrum = read_spectrum(locate(str(path))[0])
                row |= spectrum.details
                if match and _is_table(path):
                    continue
            except InputError:
                if match:
                    continue
        rows.append(row | {"sample": parts[-1] if parts else folder.name, "path": "_".join(parts)})
    runs = [
        row for row in rows if re.search(r"\.(mzml|mzxml|cdf)(\.gz)?$", row["file"].lower())
    ] or rows
    if is_lcms := bool(runs) and _is_run(directory / runs[0]["file"]):
        rows = runs  # text beside them is some other program's output
    if len({row["sample"] for row in rows}) < len(rows):
        uses = Counter(row["path"] for row in rows)
        rows = [row | {"sample": row["path" if uses[row["path"]] == 1 else "file"]} for row in rows]
    return "lcms" if is_lcms else "maldi", rows


def _is_run(path: Path) -> bool:
    """A run has many scans, each with its time."""
    try:
        return len({scan.time_s for scan in islice(read_scans(os.path.abspath(path)), 20)}) == 20
    except InputError:
        return False


def _is_table(path: Path) -> bool:
    """Any two numeric columns read as a spectrum, but a spectrum has few others."""
    from massmark.tables.survey import count_columns

    return count_columns(str(path)) > 3
