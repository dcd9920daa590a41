"""The MS1 scans of a run: mzML, mzXML, ANDI netCDF, or a table of times by m/z."""

import io
import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.numbers import decimal_mark, is_number, to_number
from massmark.io.spectra.container import open_plain, read_all
from massmark.io.spectra.mzml import read_mzml
from massmark.io.spectra.mzxml import read_mzxml
from massmark.io.spectra.xml import root_name
from massmark.io.text import DELIMITERS, decode, split_rows

_READERS = {"mzML": read_mzml, "indexedmzML": read_mzml, "mzXML": read_mzxml, "msRun": read_mzxml}
_FORMATS = "Use mzML, mzXML or ANDI netCDF."


@dataclass
class Scan:
    """polarity: 1, -1, or 0 if unknown. centroided: what the file declares, if anything."""

    time_s: float | None
    polarity: int
    mz: Array
    intensity: Array
    centroided: bool | None


def read_scans(path: str) -> Iterator[Scan]:
    """Yield the scans in file order. XML is streamed."""
    with open_plain(path) as stream:
        head = stream.read(1 << 16)
        stream.seek(0)
        if not head.strip():
            raise InputError("the file is empty. Copy or export it again.")
        if head.startswith(b"CDF"):
            yield from _andi(stream)
        elif head.startswith(b"\x89HDF"):
            raise InputError("this is netCDF 4 or HDF5, which is not read. Export it as mzML.")
        elif (root := root_name(head)) in _READERS:
            yield from _xml(stream, root)
        elif root is not None:
            raise InputError(f"XML that begins with <{root}> is not read. {_FORMATS}")
        else:
            yield from _binned(read_all(stream))


def _xml(stream: IO[bytes], root: str) -> Iterator[Scan]:
    for entry in _READERS[root](stream):
        if entry.ms_level == 1:
            try:
                (time, polarity), spectrum = entry.scan(), entry.load()
                if time is not None and not math.isfinite(time):
                    raise InputError(
                        "its time is no number of seconds or minutes. Export it again."
                    )
            except InputError as error:
                raise InputError(f"scan '{entry.names[0]}': {error}") from None
            yield Scan(time, polarity, spectrum.mz, spectrum.intensity, spectrum.centroided)


def _andi(stream: IO[bytes]) -> Iterator[Scan]:
    """ASTM E2077: all points in two arrays, and where each scan starts. Times are in seconds."""
    from scipy.io import netcdf_file

    try:
        file = netcdf_file(io.BytesIO(read_all(stream)), mmap=False)
        mz, intensity, times, starts = (
            file.variables[name]
            for name in ("mass_values", "intensity_values", "scan_acquisition_time", "scan_index")
        )
        ends = [*starts.data[1:].tolist(), len(mz.data)]
        bounds = list(zip(times.data.tolist(), starts.data.tolist(), ends, strict=True))
    except KeyError:
        raise InputError(f"this netCDF file holds no mass spectra. {_FORMATS}") from None
    except (ValueError, TypeError, IndexError, OverflowError, MemoryError, struct.error):
        raise InputError("the netCDF file is damaged or cut short. Copy it again.") from None
    kind, polarity = (
        bytes(getattr(file, name, b"")).lower()
        for name in ("experiment_type", "test_ionization_polarity")
    )
    sign = (b"positive" in polarity) - (b"negative" in polarity)
    for time, start, end in bounds:
        pair = (
            each.data[start:end].astype(float) * getattr(each, "scale_factor", 1.0)
            + getattr(each, "add_offset", 0.0)
            for each in (mz, intensity)
        )
        yield Scan(time, sign, next(pair), next(pair), b"continuum" not in kind)


def _binned(data: bytes) -> Iterator[Scan]:
    """A header of m/z values, and a row for each scan that starts with its time in seconds."""
    text = decode(data)[0]
    rows = split_rows(text, next((each for each in DELIMITERS if each in text[:1000]), " "))
    first = next(rows, (1, []))
    header = first[1][1:]
    if len(header) < 10 or not all(map(is_number, header)):
        raise InputError(f"this is no LC-MS run. {_FORMATS}")
    mark = decimal_mark((first[0], cell) for cell in header)
    mz = np.array([to_number(cell, mark) for cell in header], float)
    for line, cells in rows:
        values = [0.0 if cell == "0" else to_number(cell, mark) for cell in cells]
        if len(values) != len(mz) + 1 or None in values:
            raise InputError(f"line {line} does not hold a time and {len(mz)} numbers. Mend it.")
        yield Scan(values[0], 0, mz, np.nan_to_num(np.array(values[1:], float)), False)
