"""What reading a search engine's table takes, be it wide or long: its features and their names."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError, listing
from massmark.job import ticking
from massmark.tables.formats import Format, find_column
from massmark.tables.quantities import Quantities
from massmark.tables.screen import Screen
from massmark.tables.source import Chunk, Source

_NUMERIC = ("peptides", "mz", "rt_s")
_BLANK = ("", "NA", "null", "NaN")


class EngineTable:
    """Collects the features of the rows that it is told to `add`."""

    def __init__(self, source: Source, layout: Format, settings: Settings) -> None:
        self.source, self.layout = source, layout
        self.screen = Screen(source, layout, settings)
        named = layout.ids
        if wanted := settings["feature_column"]:
            if find_column(source.header, (wanted,)) is None:
                raise InputError(
                    f"it has no column '{wanted}', which input.feature_column names. It has "
                    f"{listing(source.header, 12)}."
                )
            named = ((wanted,),)
        self.id_places = self.places(*named)
        found = {key: find_column(source.header, names) for key, names in layout.about.items()}
        self.about_places = {key: place for key, place in found.items() if place is not None}
        self.ids: list[str] = []
        self.about: dict[str, list[Any]] = {key: [] for key in self.about_places}

    def places(self, *columns: tuple[str, ...]) -> list[int]:
        """Return the places of those columns that the table has."""
        found = (find_column(self.source.header, alternatives) for alternatives in columns)
        return [place for place in found if place is not None]

    def chunks(self, places: list[int]) -> Iterator[Chunk]:
        """Yield the rows that pass the filters, with these columns too."""
        wanted = {*places, *self.id_places, *self.about_places.values(), *self.screen.places}
        tick = ticking()
        for chunk in self.source.chunks(sorted(wanted)):
            kept = self.screen.passes(chunk)
            if kept.all():
                yield chunk
            elif kept.any():
                mask = pa.array(kept)
                columns = {place: cells.filter(mask) for place, cells in chunk.columns.items()}
                yield Chunk(columns, chunk.lines[kept])
            tick(f"reading the table: {self.screen.rows:,} rows so far")
        if not self.screen.rows:
            raise InputError("it has a header but no rows. Export the table again.")
        if not self.ids:
            counts = listing(f"{why}: {n:,}" for why, n in self.screen.removed.items() if n)
            raise InputError(
                f"its filters remove every row ({counts}). See input.max_q and input.remove_decoys."
            )

    def add(self, chunk: Chunk, rows: Array) -> None:
        part = Chunk({p: cells.take(rows) for p, cells in chunk.columns.items()}, chunk.lines[rows])
        for first, *rest in zip(*(part.text(p).to_pylist() for p in self.id_places), strict=True):
            self.ids.append("/".join([first, *(each for each in rest if each not in _BLANK)]))
        for key, place in self.about_places.items():
            if key in _NUMERIC:
                self.about[key] += self.source.numbers(part, place).tolist()
            elif key == "contaminant":
                self.about[key] += ["possible" * ("+" in c) for c in part.text(place).to_pylist()]
            else:
                blank = _BLANK if key == "fragment" else ("null",)
                cells = part.text(place).to_pylist()
                self.about[key] += [cell * (cell not in blank) for cell in cells]

    def result(self, values: Array, unused: list[str], quantity: str) -> Quantities:
        notes = {
            "format": self.layout.title,
            "quantity": quantity,
            "rows": self.screen.rows,
            "removed": dict(self.screen.removed),
        }
        return Quantities(values, self.ids, {}, unused, self.about, notes)


class Coder:
    """Numbers the distinct combinations of some columns, across chunks."""

    _JOIN = "\x1f"

    def __init__(self, places: list[int]) -> None:
        self._places, self._known = places, dict[str, int]()

    def code(self, chunk: Chunk) -> tuple[Array, Array]:
        """Return each row's number, and the rows that are the first with theirs."""
        joined = pc.binary_join_element_wise(*map(chunk.text, self._places), self._JOIN)
        local, known, before = pc.dictionary_encode(joined), self._known, len(self._known)
        numbers = np.array([known.setdefault(k, len(known)) for k in local.dictionary.to_pylist()])
        indices = local.indices.to_numpy()
        first = np.unique(indices, return_index=True)[1]
        return numbers.astype(np.int32)[indices], first[numbers >= before]

    def combinations(self) -> list[list[str]]:
        return [key.split(self._JOIN) for key in self._known]
