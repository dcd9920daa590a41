"""The raw files that the sheet names. They are looked for here, and never opened."""

import os
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from massmark.errors import InputError, count
from massmark.io.spectra.locate import locate
from massmark.study.graph import cut_shards, digest, shard_rows
from massmark.study.sheet import Sheet


@dataclass(frozen=True)
class RawFiles:
    """For each row, the path as written from the sheet's folder, and its spectrum in the file."""

    folder: str
    paths: list[str]
    selectors: list[str]

    def digest(self, rows: Sequence[int]) -> str:
        """Return what changes when these rows name other spectra."""
        return digest([self.folder, [(self.paths[row], self.selectors[row]) for row in rows]])

    def shards(self, size: int) -> list[str]:
        """A shard's name tells its files, so it is never taken for that of other rows."""
        return [
            f"{each}-{self.digest(shard_rows(each))}" for each in cut_shards(len(self.paths), size)
        ]

    def find(self, row: int) -> tuple[str, ...]:
        """Return the row's files, trying Windows' separators and macOS' accents too."""
        written = os.path.expanduser(self.paths[row])
        slashed = written.replace("\\", "/")
        for spelling in (written, slashed, unicodedata.normalize("NFD", slashed)):
            if os.path.exists(path := os.path.join(self.folder, spelling)):
                return locate(path)
        raise InputError("no such file")


def raw_files(sheet: Sheet, spectrum_column: str | None) -> RawFiles:
    """Read the sheet's `file` column, and the one that picks a spectrum within a file."""
    paths = sheet.column("file")
    if "" in paths:
        raise sheet.fault(paths.index(""), "the file is not named. Fill it in, or remove the line.")
    selectors = [""] * len(paths)
    if spectrum_column or sheet.heading("spectrum"):
        selectors = sheet.column(spectrum_column or "spectrum", "input.spectrum_column")
    return RawFiles(os.path.dirname(sheet.path), paths, selectors)


def check_present(files: RawFiles, sheet: Sheet) -> None:
    """Refuse to start while any file is missing, and list them all."""
    faults = []
    for row, path in enumerate(files.paths):
        try:
            files.find(row)
        except InputError as error:
            faults.append(f"  line {sheet.lines[row]}: {path}: {error}")
    if faults:
        raise InputError(
            f"{sheet.path} names {count(len(faults), 'missing file')}:\n"
            + "\n".join(faults)
            + f"\nPaths are absolute or relative to {os.path.abspath(files.folder)}. "
            "Mend them, or remove their lines."
        )


def signature(paths: tuple[str, ...]) -> list[int]:
    """Return what changes when one of the files does."""
    return [number for stat in map(os.stat, paths) for number in (stat.st_size, stat.st_mtime_ns)]


def watch(path: str, key: str) -> dict[str, Any]:
    """Return the setting by which a step reruns when the file that `key` names changes."""
    if not os.path.isfile(path):
        raise InputError(f"there is no file {os.path.abspath(path)}. Check {key}.")
    return {"signature": signature((path,)), "raw_mb": os.path.getsize(path) // 10**6}
