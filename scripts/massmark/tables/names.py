"""Matching the sheet's sample names to the names in a table."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from massmark.errors import InputError, count, listing, suggest

_ENDINGS = re.compile(r"(\.(raw|d|mzml|mzxml|wiff2?|dia|htrms|mgf|cdf|gz))+$", re.IGNORECASE)
_QUANTITY = re.compile(
    r"^((lfq[ ._])?intensity|ibaq|abundances?:?)[ ._]|[ ._]((maxlfq[ ._])?intensity|peak[ ._]area)$",
    re.IGNORECASE,
)


class UnmatchedSamples(InputError):
    """names: those that the table has."""

    def __init__(self, message: str, names: Sequence[str]) -> None:
        super().__init__(message)
        self.names = list(names)


def _folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFC", name).casefold().split())


def _as_r_spells(name: str) -> str:
    """R's read.table puts dots for other signs, and an X before a digit."""
    return re.sub(r"^x(?=[\d.])", "", re.sub(r"\W", ".", name.casefold()))


def _stem(name: str) -> str:
    """Drop a run's folders and file endings, and the words that name a quantity."""
    file = _ENDINGS.sub("", name.rstrip("/\\"))
    if file != name or re.match(
        r"[A-Za-z]:[/\\]|[/\\]", name
    ):  # otherwise a slash is part of the name
        file = re.split(r"[/\\]", file)[-1]
    return _as_r_spells(_QUANTITY.sub("", file))


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, _folded, _as_r_spells, _stem)


def find_samples(samples: Sequence[str], names: Sequence[str]) -> list[list[int]]:
    """Return each sample's places among `names`, by the strictest spelling that gives any."""
    found: list[list[int]] = [[] for _ in samples]
    for spell in _SPELLINGS:
        taken = {place for places in found for place in places}
        free: dict[str, list[int]] = {}
        for place, name in enumerate(names):
            if name and place not in taken:
                free.setdefault(spell(name), []).append(place)
        found = [
            places or free.get(spell(sample), [])
            for places, sample in zip(found, samples, strict=True)
        ]
        if all(found):
            break
    return found


def count_found(samples: Sequence[str], names: Sequence[str]) -> int:
    return sum(map(bool, find_samples(samples, names)))


def match_samples(samples: Sequence[str], names: Sequence[str], what: str) -> list[int]:
    """Return each sample's one place among the names of the table's columns or rows."""
    found = find_samples(samples, names)
    if lacking := [sample for sample, places in zip(samples, found, strict=True) if not places]:
        taken = {place for places in found for place in places}
        others = [name for place, name in enumerate(names) if name and place not in taken]
        advice = f" For '{lacking[0]}': {suggest(lacking[0], others)}" if others else ""
        raise UnmatchedSamples(
            f"no {what} is named for {count(len(lacking), 'sample')} of the sheet: "
            f"{listing(lacking, 30)}. Mend the names, or remove those rows from the sheet.{advice}",
            names,
        )
    owner: dict[int, str] = {}
    for sample, places in zip(samples, found, strict=True):
        if len(places) > 1:
            raise InputError(
                f"the sample '{sample}' could be the {what} "
                f"{' or '.join(repr(names[p]) for p in places[:3])}. "
                f"Give each {what} a name of its own, and use it in full in the sheet."
            )
        if owner.setdefault(places[0], sample) != sample:
            raise InputError(
                f"the samples '{owner[places[0]]}' and '{sample}' both match the {what} "
                f"'{names[places[0]]}'. Spell the sheet's names as the table does."
            )
    return [places[0] for places in found]
