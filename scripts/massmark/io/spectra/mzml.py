"""mzML 1.1 (Martens et al. 2011). Terms are accessions of the PSI-MS vocabulary."""

import math
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.spectra import xml
from massmark.io.spectra.numpress import decode_numpress
from massmark.io.spectra.spectrum import Entry, Spectrum

_MS_LEVEL, _CENTROID, _PROFILE = "MS:1000511", "MS:1000127", "MS:1000128"
_MZ, _INTENSITY = "MS:1000514", "MS:1000515"
_START, _POSITIVE, _NEGATIVE = "MS:1000016", "MS:1000130", "MS:1000129"
_LIGHT = {"MS:1000804", "MS:1000805", "MS:1000806", "MS:1000620"}
_SECONDS = {"UO:0000010": 1, "MS:1000039": 1, "second": 1, "UO:0000028": 0.001}
_SECONDS |= {"UO:0000031": 60, "MS:1000038": 60, "minute": 60}
_PLAIN, _ZLIB = "MS:1000576", "MS:1000574"
_DTYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_NUMPRESS = {"MS:1002312": "linear", "MS:1002313": "pic", "MS:1002314": "slof"}
_NUMPRESS_ZLIB = {"MS:1002746": "linear", "MS:1002747": "pic", "MS:1002748": "slof"}

Terms = dict[str, Element]


def read_mzml(stream: IO[bytes]) -> Iterator[Entry]:
    """Yield the spectra in file order, each named by its id and its spotID."""
    groups: dict[str, Terms] = {}
    for element, _ in xml.elements(stream, ("referenceableParamGroup", "spectrum", "chromatogram")):
        terms = _terms(element, groups)
        if element.tag == "referenceableParamGroup":
            groups[element.get("id", "")] = terms
        elif element.tag == "spectrum":
            level = terms[_MS_LEVEL].get("value") if _MS_LEVEL in terms else None
            names = (element.get("id", ""), element.get("spotID", ""))
            number = xml.whole_number(level, "ms level", 0 if terms.keys() & _LIGHT else 1)
            yield Entry(
                names, number, partial(_load, element, groups), partial(_scan, element, terms)
            )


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


def _load(element: Element, groups: dict[str, Terms]) -> Spectrum:
    stated = xml.whole_number(element.get("defaultArrayLength"), "defaultArrayLength", -1)
    arrays: dict[str, Array] = {}
    for array in element.iter("binaryDataArray"):
        terms = _terms(array, groups)
        for kind in {_MZ, _INTENSITY} & terms.keys():
            arrays[kind] = _decode(array, terms)
            length = xml.whole_number(array.get("arrayLength"), "arrayLength", stated)
            if length >= 0:
                xml.check_length(len(arrays[kind]), length)
    if stated and len(arrays) < 2:
        raise InputError("it lacks an m/z or an intensity array. Export it again.")
    terms = _terms(element, groups)
    return Spectrum(
        arrays.get(_MZ, np.empty(0)),
        arrays.get(_INTENSITY, np.empty(0)),
        centroided=True if _CENTROID in terms else False if _PROFILE in terms else None,
        details={"spot": element.get("spotID", "")},
    )


def _decode(array: Element, terms: Terms) -> Array:
    if any(accession.startswith("IMS:") for accession in terms):
        raise InputError("this is imzML, which is not read. Export the spectra as mzML.")
    known = {_PLAIN, _ZLIB, *_NUMPRESS, *_NUMPRESS_ZLIB}
    for accession, term in terms.items():
        if "compression" in term.get("name", "") and accession not in known:
            raise InputError(f"it uses {term.get('name')}, which is not read. Export it with zlib.")
    deflated = bool(terms.keys() & {_ZLIB, *_NUMPRESS_ZLIB})
    data = xml.unpack(array.findtext("binary"), deflated)
    for accession, scheme in (_NUMPRESS | _NUMPRESS_ZLIB).items():
        if accession in terms:
            return decode_numpress(data, scheme)
    for accession, dtype in _DTYPES.items():
        if accession in terms:
            return xml.to_array(data, dtype)[:, 0]
    raise InputError("an array does not state a known number type. Export it as 64-bit floats.")
