"""Storing a dataclass of arrays and plain values as one npz file, without pickle."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from massmark.io.results import plain


@dataclass
class Bundle:
    """Base of the intermediates that pass between rules."""

    def save(self, path: str | Path) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays: dict[str, Any] = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
        rest = {name: value for name, value in values.items() if name not in arrays}
        arrays["_json"] = np.frombuffer(json.dumps(plain(rest)).encode(), np.uint8)
        with open(path, "wb") as stream:
            np.savez(stream, **arrays)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        with np.load(path) as stored:
            values = {name: stored[name] for name in stored.files}
        return cls(**json.loads(values.pop("_json").tobytes()), **values)
