"""Nested mappings and lists of arrays in one zip file: JSON and npy, and never pickle."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from massmark.errors import InputError
from massmark.io.results import plain

_INDEX, _ARRAY = "contents.json", "__npy__"
_MAX_BYTES = 8 << 30


def save_tree(path: str | Path, tree: dict[str, Any]) -> None:
    """The same tree gives the same bytes."""
    with zipfile.ZipFile(path, "w") as archive:

        def member(name: str) -> zipfile.ZipInfo:
            info = zipfile.ZipInfo(name)
            info.compress_type = zipfile.ZIP_DEFLATED
            return info

        def store(value: Any) -> Any:
            if isinstance(value, np.ndarray):
                name = f"{len(archive.filelist)}.npy"
                with archive.open(member(name), "w", force_zip64=True) as stream:
                    npy.write_array(
                        stream,
                        value.astype(str) if value.dtype == object else value,
                        allow_pickle=False,
                    )
                return {_ARRAY: name}
            if isinstance(value, dict):
                return {key: store(item) for key, item in value.items()}
            return [store(item) for item in value] if isinstance(value, list) else plain(value)

        archive.writestr(member(_INDEX), json.dumps(store(tree), indent=1))


def load_tree(path: str | Path) -> Any:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(info.file_size for info in archive.filelist) > _MAX_BYTES:
                raise ValueError(f"it unpacks to over {_MAX_BYTES >> 30} GiB")

            def restore(value: dict[str, Any]) -> Any:
                if list(value) != [_ARRAY]:
                    return value
                with archive.open(value[_ARRAY]) as stream:
                    return npy.read_array(stream, allow_pickle=False)

            return json.loads(archive.read(_INDEX), object_hook=restore)
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError) as error:
        raise InputError(
            f"{path} is damaged, or is no massmark model ({error}). Copy it again."
        ) from None
