"""The elution peaks of a run, or the ridges of an infusion, which have no times."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from massmark.arrays import Array
from massmark.io.bundle import Bundle


@dataclass
class Peaks(Bundle):
    """Each array has one value for each peak. Times are in seconds. record: as the run's, and more."""

    mz: Array
    polarity: Array
    time: Array
    start: Array
    end: Array
    area: Array
    record: dict[str, Any]

    @classmethod
    def join(cls, parts: list["Peaks"], record: dict[str, Any]) -> "Peaks":
        names = [field.name for field in fields(cls)][:-1]
        arrays = {
            name: np.concatenate([np.empty(0), *(getattr(each, name) for each in parts)])
            for name in names
        }
        return cls(**arrays, record=record)
