"""The peaks of many spectra, as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from massmark.arrays import Array
from massmark.io.bundle import Bundle


@dataclass
class Peaks(Bundle):
    """One element for each peak, ordered by `row` (its spectrum's row in the sheet) and m/z.

    snr: height over noise. Centroids have no noise, and carry their intensity here.
    """

    row: Array
    mz: Array
    value: Array
    snr: Array

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        def column(name: str, dtype: type) -> Array:
            return np.concatenate([np.empty(0, dtype), *(getattr(part, name) for part in parts)])

        return cls(
            column("row", np.intp), *(column(name, float) for name in ("mz", "value", "snr"))
        )

    def take(self, keep: Array) -> Self:
        return type(self)(self.row[keep], self.mz[keep], self.value[keep], self.snr[keep])
