"""Streaming XML without entities, and the base64 arrays that spectrum formats embed in it."""

import binascii
import codecs
import re
import zlib
from collections.abc import Collection, Iterator
from typing import IO, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.spectra.spectrum import MAX_POINTS
from massmark.io.text import marked_encoding

MAX_ELEMENT_BYTES = 512 << 20

_CHUNK = 1 << 20
_MAX_ARRAY_BYTES = 16 * MAX_POINTS


def root_name(head: bytes) -> str | None:
    """Return the name of the root element if the bytes begin an XML document."""
    text = head.decode(marked_encoding(head) or "latin-1", errors="ignore").lstrip()
    if not text.startswith("<"):
        return None
    found = re.search(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.sub(r"(?s)<!--.*?(-->|$)", "", text))
    return found[1] if found else ""


def _text_chunks(stream: IO[bytes]) -> Iterator[str]:
    chunk = stream.read(_CHUNK)
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", chunk)
    encoding = marked_encoding(chunk) or (declared[1].decode() if declared else "utf-8")
    if declared and encoding.lower().startswith("utf-16"):
        encoding = "utf-8"  # the declaration was legible as single bytes, so it is out of date
    try:
        "<".encode(encoding)
    except LookupError:
        raise InputError(f"its encoding '{encoding}' is unknown. Save it as UTF-8.") from None
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    yield decoder.decode(chunk).lstrip()
    while chunk := stream.read(_CHUNK):
        yield decoder.decode(chunk)


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("it declares XML entities, which are never expanded. Export it again.")


def elements(stream: IO[bytes], tags: Collection[str]) -> Iterator[tuple[Element, Element]]:
    """Yield (element, parent) for the named elements as they close, and then let go of them.

    Namespace prefixes are dropped from tags. A root element is its own parent.
    """
    builder = TreeBuilder()
    opened: list[Element] = []
    closed: list[tuple[Element, Element]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        opened.append(builder.start(name.rpartition(":")[2], attributes))

    def end(name: str) -> None:
        element = opened.pop()
        builder.end(element.tag)
        if element.tag in tags:
            closed.append((element, opened[-1] if opened else element))
            if opened:
                opened[-1].remove(element)

    parser = expat.ParserCreate()
    parser.buffer_text, parser.buffer_size = True, _CHUNK
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = _refuse_entity
    try:
        held = 0
        for chunk in _text_chunks(stream):
            parser.Parse(chunk, False)
            if (held := 0 if closed else held + len(chunk)) > MAX_ELEMENT_BYTES:
                raise InputError(
                    f"it holds over {MAX_ELEMENT_BYTES >> 20} MiB for one spectrum. Export a narrower range."
                )
            yield from closed
            closed.clear()
        parser.Parse("", True)
        yield from closed
    except expat.ExpatError as error:
        yield from closed
        raise InputError(
            f"the XML is damaged or cut short ({error}). Copy or export it again."
        ) from None


def unpack(packed: str | bytes | None, compressed: bool) -> bytes:
    """Decode text from base64 and, if `compressed`, zlib."""
    try:
        data = packed if isinstance(packed, bytes) else binascii.a2b_base64(packed or "")
        if compressed and data:
            inflater = zlib.decompressobj()
            data = inflater.decompress(data, _MAX_ARRAY_BYTES)
            if not inflater.eof:
                raise ValueError("it is cut short or too large")
    except (ValueError, zlib.error) as error:
        raise InputError(f"a binary array is damaged ({error}). Export it again.") from None
    return data


def to_array(data: bytes, dtype: str, columns: int = 1) -> Array:
    """Return the bytes as floats, in (rows, columns)."""
    if len(data) % (np.dtype(dtype).itemsize * columns):
        raise InputError("a binary array is cut short. Export it again.")
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, dtype).astype(float).reshape(-1, columns)


def whole_number(text: str | None, name: str, default: int) -> int:
    """Return the value of an attribute that must be a whole number."""
    try:
        return int(text) if text else default
    except ValueError:
        raise InputError(f"its {name} is '{text}', not a whole number. Export it again.") from None


def check_length(found: int, stated: int) -> None:
    """Refuse an array of another length than its file states."""
    if found != stated:
        raise InputError(f"it states {stated} points but holds {found}. Export it again.")
