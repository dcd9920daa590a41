"""mzXML 2 and 3 (Pedrioli et al. 2004)."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

from massmark.errors import InputError
from massmark.io.spectra import xml
from massmark.io.spectra.spectrum import Entry, Spectrum

_DURATION = re.compile("P(?:0D)?T" + "".join(rf"(?:(\d+\.?\d*(?:[eE]-?\d+)?){u})?" for u in "HMS"))
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


def read_mzxml(stream: IO[bytes]) -> Iterator[Entry]:
    """Yield the scans in file order, each named `scan=<num>`."""
    run_centroided = None
    # A scan may hold further scans, and so closes after them. Its peaks close in file order.
    for element, parent in xml.elements(stream, ("dataProcessing", "peaks", "scan")):
        if element.tag == "dataProcessing":
            run_centroided = run_centroided or _BOOLEANS.get(element.get("centroided", ""))
        elif element.tag == "peaks":
            centroided = _BOOLEANS.get(parent.get("centroided", ""), run_centroided)
            yield Entry(
                (f"scan={parent.get('num')}",),
                xml.whole_number(parent.get("msLevel"), "msLevel", 1),
                partial(_load, element, parent, centroided),
                partial(_scan, parent),
            )


def _scan(scan: Element) -> tuple[float | None, int]:
    polarity, written = (
        {"+": 1, "-": -1}.get(scan.get("polarity", ""), 0),
        scan.get("retentionTime"),
    )
    if not written:
        return None, polarity
    if not (match := _DURATION.fullmatch(written.strip())):
        return math.nan, polarity
    return sum(
        float(n or 0) * unit for n, unit in zip(match.groups(), (3600, 60, 1), strict=True)
    ), polarity


def _load(peaks: Element, scan: Element, centroided: bool | None) -> Spectrum:
    layout = peaks.get("contentType") or peaks.get("pairOrder") or "m/z-int"
    precision, compression = peaks.get("precision", "32"), peaks.get("compressionType", "none")
    order = peaks.get("byteOrder", "network")
    if (
        (layout, order) != ("m/z-int", "network")
        or precision not in ("32", "64")
        or compression not in ("none", "zlib")
    ):
        raise InputError(
            f"its peaks are stored as '{layout}' with precision '{precision}', byte order "
            f"'{order}' and compression '{compression}', which is not read. Export it as mzML."
        )
    stated = xml.whole_number(scan.get("peaksCount"), "peaksCount", -1)
    data = xml.unpack(peaks.text, compression == "zlib") if stated else b""
    pairs = xml.to_array(data, f">f{int(precision) // 8}", columns=2)
    if stated >= 0:
        xml.check_length(len(pairs), stated)
    return Spectrum(pairs[:, 0], pairs[:, 1], centroided)
