"""A search engine's own filters: decoys, contaminants and q-values."""

from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from massmark import Settings
from massmark.arrays import Array
from massmark.tables.formats import Format, find_column
from massmark.tables.source import Chunk, Source

_DECOY = r"(rev_|reverse_|decoy_|xxx_)"
_BY_NAME = {
    "decoys": rf"^{_DECOY}[^;]*(;\s*{_DECOY}[^;]*)*$",
    "contaminants": r"(^|[;|\s])(con__|cont_|contam_|contaminant_|crap[-_0-9])",
}
"""Where no column marks them: a decoy matches only decoys, and a contaminant any contaminant."""

_FROM_HANDLING = r"(^|[\s>;|])(keratin|trypsin(\s+os=|;|$)|tryp_|lysc_|krt\d|k[12]c\w+_|k22\w_)"
"""MaxQuant also flags a study's own albumin or gelsolin, for resembling the bovine one. Such a group,
led by a protein of the user's database, is spared unless it is one of these."""

_MARKS = pa.array(["+", "'+", "1", "true", "yes", "h", "heavy"])
_REASONS = {
    "decoys": "decoy",
    "contaminants": "contaminant",
    "site_only": "only identified by a modified site",
    "standards": "heavy-labelled standard",
}


class Screen:
    """removed: for each filter that is in force, the rows that it was the first to refuse."""

    def __init__(self, source: Source, layout: Format, settings: Settings) -> None:
        header, self._source, self._most = source.header, source, settings["max_q"]
        named = (layout.about.get("protein", ()), layout.about.get("proteins", ()), layout.ids[0])
        protein = find_column(header, sum(named, ()))
        self._marked: list[tuple[str, int, str | None]] = []
        for key, reason in _REASONS.items():
            flag = find_column(header, layout.flags.get(key, ()))
            if settings.get(f"remove_{key}") in (False, "none"):
                continue
            if flag is not None:
                self._marked.append((reason, flag, None))
            elif key in _BY_NAME and protein is not None:
                self._marked.append((reason, protein, _BY_NAME[key]))
        found = (find_column(header, each) for each in layout.q_values if self._most < 1)
        self._q = [place for place in found if place is not None]
        self._telling: list[int] = []
        if "contaminants" in layout.flags and settings["remove_contaminants"] == "auto":
            names = (find_column(header, (each,)) for each in layout.about["name"])
            self._telling = [place for place in (protein, *names) if place is not None]
        self.places = [place for _, place, _ in self._marked] + self._q + self._telling
        self.rows, self.removed = 0, Counter[str]()

    def passes(self, chunk: Chunk) -> Array:
        refused = {}
        for reason, place, pattern in self._marked:
            refused[reason] = _marked(chunk, place, pattern)
        if self._telling and "contaminant" in refused:
            sure = [_marked(chunk, place, _FROM_HANDLING) for place in self._telling]
            refused["contaminant"] &= np.any(
                [*sure, _marked(chunk, self._telling[0], "^con__")], axis=0
            )
        for place in self._q:
            reason = f"{self._source.header[place]} above {self._most:g}"
            refused[reason] = self._source.numbers(chunk, place) > self._most
        kept = np.ones(len(chunk.lines), bool)
        for reason, rows in refused.items():
            self.removed[reason] += int(np.sum(rows & kept))
            kept &= ~rows
        self.rows += len(kept)
        return kept


def _marked(chunk: Chunk, place: int, pattern: str | None) -> Array:
    """Mark the cells that match the pattern, or without one those that hold a flag."""
    cells = pc.dictionary_encode(chunk.text(place))
    words = pc.utf8_lower(cells.dictionary)
    marked = pc.match_substring_regex(words, pattern) if pattern else pc.is_in(words, _MARKS)
    return marked.take(cells.indices).to_numpy(zero_copy_only=False)
