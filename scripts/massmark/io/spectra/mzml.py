"""mzML 1.1 (Martens et al. 2011), and imzML, whose arrays lie in a second file (Schramm et al. 2012).

Terms are accessions of the PSI-MS and imaging vocabularies.
"""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.spectra import xml
from massmark.io.spectra.numpress import decode_numpress
from massmark.io.spectra.spectrum import MAX_POINTS, Entry, Spectrum

_MS_LEVEL, _CENTROID, _PROFILE = "MS:1000511", "MS:1000127", "MS:1000128"
_MZ, _INTENSITY = "MS:1000514", "MS:1000515"
_START, _POSITIVE, _NEGATIVE = "MS:1000016", "MS:1000130", "MS:1000129"
_LIGHT = {"MS:1000804", "MS:1000805", "MS:1000806", "MS:1000620"}
_SECONDS = {"UO:0000010": 1, "MS:1000039": 1, "second": 1, "UO:0000028": 0.001}
_SECONDS |= {"UO:0000031": 60, "MS:1000038": 60, "minute": 60}
_PLAIN, _ZLIB = "MS:1000576", "MS:1000574"
_DTYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_DTYPES |= {"IMS:1000141": "<i4", "IMS:1000142": "<i8"}
_UUID, _POSITION = "IMS:1000080", {"IMS:1000050": "x", "IMS:1000051": "y"}
_OFFSET, _LENGTH, _BYTES = "IMS:1000102", "IMS:1000103", "IMS:1000104"
_NUMPRESS = {"MS:1002312": "linear", "MS:1002313": "pic", "MS:1002314": "slof"}
_NUMPRESS_ZLIB = {"MS:1002746": "linear", "MS:1002747": "pic", "MS:1002748": "slof"}

Terms = dict[str, Element]


def read_mzml(stream: IO[bytes], external: IO[bytes] | None = None) -> Iterator[Entry]:
    """Yield the spectra in file order, each named by its id and its spotID. `external` is imzML's ibd."""
    groups: dict[str, Terms] = {}
    tags = ("fileContent", "referenceableParamGroup", "spectrum", "chromatogram")
    for element, _ in xml.elements(stream, tags):
        terms = _terms(element, groups)
        if element.tag == "referenceableParamGroup":
            groups[element.get("id", "")] = terms
        elif element.tag == "fileContent" and external and _UUID in terms:
            _check_pair(terms[_UUID].get("value", ""), external)
        elif element.tag == "spectrum":
            level = terms[_MS_LEVEL].get("value") if _MS_LEVEL in terms else None
            names = (element.get("id", ""), element.get("spotID", ""))
            number = xml.whole_number(level, "ms level", 0 if terms.keys() & _LIGHT else 1)
            yield Entry(
                names,
                number or int(bool(external)),
                partial(_load, element, groups, external),
                partial(_scan, element, terms),
            )


def _check_pair(uuid: str, external: IO[bytes]) -> None:
    """An ibd file begins with the identifier, whose bytes writers order in two ways."""
    digits = re.findall("[0-9a-f]{2}", uuid.lower())
    if len(digits) == 16 and sorted(int(each, 16) for each in digits) != sorted(external.read(16)):
        raise InputError("the ibd file beside it belongs to another image. Copy both files again.")


def _scan(element: Element, terms: Terms) -> tuple[float | None, int]:
    every = terms | {term.get("accession", ""): term for term in element.iterfind("*/scan/cvParam")}
    polarity = (_POSITIVE in every) - (_NEGATIVE in every)
    if _START not in every:
        return None, polarity
    time = every[_START]
    unit = _SECONDS.get(time.get("unitAccession", "")) or _SECONDS.get(time.get("unitName", ""))
    try:
        return float(time.get("value", "")) * (unit or math.nan), polarity
    except ValueError:
        return math.nan, polarity


def _terms(element: Element, groups: dict[str, Terms]) -> Terms:
    terms: Terms = {}
    for reference in element.findall("referenceableParamGroupRef"):
        terms |= groups.get(reference.get("ref", ""), {})
    return terms | {term.get("accession", ""): term for term in element.findall("cvParam")}


def _load(element: Element, groups: dict[str, Terms], external: IO[bytes] | None) -> Spectrum:
    stated = xml.whole_number(element.get("defaultArrayLength"), "defaultArrayLength", -1)
    arrays: dict[str, Array] = {}
    for array in element.iter("binaryDataArray"):
        terms = _terms(array, groups)
        for kind in {_MZ, _INTENSITY} & terms.keys():
            arrays[kind] = _decode(array, terms, external)
            own = terms[_LENGTH].get("value") if _LENGTH in terms else array.get("arrayLength")
            length = xml.whole_number(own, "array length", stated)
            if length >= 0:
                xml.check_length(len(arrays[kind]), length)
    if stated and len(arrays) < 2:
        raise InputError("it lacks an m/z or an intensity array. Export it again.")
    terms = _terms(element, groups)
    position = {
        _POSITION[accession]: term.get("value", "")
        for term in element.iterfind("*/scan/cvParam")
        if (accession := term.get("accession")) in _POSITION
    }
    return Spectrum(
        arrays.get(_MZ, np.empty(0)),
        arrays.get(_INTENSITY, np.empty(0)),
        centroided=True if _CENTROID in terms else False if _PROFILE in terms else None,
        details={"spot": element.get("spotID", "")} | position,
    )


def _fetch(terms: Terms, external: IO[bytes] | None) -> bytes:
    if not external or _BYTES not in terms:
        raise InputError(
            "its arrays lie in an ibd file. Keep that beside it, and the ending .imzML."
        )
    offset, size = (
        xml.whole_number(terms[each].get("value"), "array's place", -1)
        for each in (_OFFSET, _BYTES)
    )
    if min(offset, size) < 0 or size > 8 * MAX_POINTS or offset + size > external.seek(0, 2):
        raise InputError("its ibd file is cut short. Copy it again.")
    external.seek(offset)
    return external.read(size)


def _decode(array: Element, terms: Terms, external: IO[bytes] | None) -> Array:
    known = {_PLAIN, _ZLIB, *_NUMPRESS, *_NUMPRESS_ZLIB}
    for accession, term in terms.items():
        if "compression" in term.get("name", "") and accession not in known:
            raise InputError(f"it uses {term.get('name')}, which is not read. Export it with zlib.")
    deflated = bool(terms.keys() & {_ZLIB, *_NUMPRESS_ZLIB})
    data = xml.unpack(
        _fetch(terms, external) if _OFFSET in terms else array.findtext("binary"), deflated
    )
    for accession, scheme in (_NUMPRESS | _NUMPRESS_ZLIB).items():
        if accession in terms:
            return decode_numpress(data, scheme)
    for accession, dtype in _DTYPES.items():
        if accession in terms:
            return xml.to_array(data, dtype)[:, 0]
    raise InputError("an array does not state a known number type. Export it as 64-bit floats.")
