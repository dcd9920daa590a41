"""A search engine's table with a column for each sample and quantity."""

import re
from dataclasses import dataclass

import numpy as np

from massmark.errors import InputError, listing
from massmark.tables.engine import EngineTable
from massmark.tables.formats import bare
from massmark.tables.names import count_found, match_samples
from massmark.tables.quantities import Quantities

_NO_SAMPLE = {
    *("peptides", "proteotypic", "modifiedsequence", "precursorcharge", "proteinnames"),
    *("proteinids", "nproteotypicsequences", "score", "spectralangle", "qvalue", "combined"),
}


@dataclass
class Naming:
    """One way to name the columns at `places`, which hold one quantity."""

    quantity: str
    places: list[int]
    names: list[str]


def namings(table: EngineTable, wanted: str) -> list[Naming]:
    """Return the candidates, the best quantity first. `wanted` is `input.quantity`."""
    header, patterns = table.source.header, list(table.layout.quantities)
    if wanted != "auto" and bare(wanted) not in map(bare, patterns):
        patterns += [f"{wanted} {{}}", f"{{}} {wanted}"]
    found = {each: Naming(each.replace("{}", "").strip(), [], []) for each in patterns}
    rest, described = Naming("auto", [], []), {*table.id_places, *table.about_places.values()}
    for place, heading in enumerate(header):
        named = ((each, _sample(each, heading)) for each in sorted(found, key=len, reverse=True))
        naming, name = next(((found[each], name) for each, name in named if name), (rest, heading))
        if place not in described and bare(name) not in _NO_SAMPLE:
            naming.places.append(place)
            naming.names.append(name)
    present = [each for each in found.values() if each.places]
    chosen = [each for each in present if wanted == "auto" or bare(each.quantity) == bare(wanted)]
    if wanted != "auto" and not chosen:
        others = (
            f"It has {listing(each.quantity for each in present)}." if present else "Remove it."
        )
        raise InputError(f"it has no columns of '{wanted}', which input.quantity names. {others}")
    in_full = [
        Naming(each.quantity, each.places, [header[p] for p in each.places]) for each in chosen
    ]
    return chosen + in_full + [rest] * (wanted == "auto")


def _sample(pattern: str, heading: str) -> str | None:
    words = ("(.+)" if word == "{}" else re.escape(word) for word in pattern.split())
    match = re.fullmatch(r"[\W_]".join(words), heading, re.IGNORECASE)
    return match[1].strip() if match else None


def read_wide(table: EngineTable, candidates: list[Naming], samples: list[str]) -> Quantities:
    """Read the first of the candidates that names most of the samples."""
    naming = max(
        candidates,
        key=lambda each: (count_found(samples, each.names), set(samples) <= set(each.names)),
    )
    matched = match_samples(samples, naming.names, "column")
    places, blocks = [naming.places[each] for each in matched], []
    for chunk in table.chunks(places):
        table.add(chunk, np.arange(len(chunk.lines)))
        blocks.append(np.array([table.source.numbers(chunk, place) for place in places]))
    unused = [naming.names[each] for each in sorted(set(range(len(naming.names))) - set(matched))]
    return table.result(np.hstack(blocks), unused, naming.quantity)
