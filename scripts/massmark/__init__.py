"""The library behind the massmark workflow."""

from pathlib import Path
from typing import Any

__version__ = "0.1.0"

_PACKAGE = Path(__file__).resolve().parent

ROOT = _PACKAGE / "workflow" if (_PACKAGE / "workflow").is_dir() else _PACKAGE.parents[1]
"""The folder of the Snakefile: inside the installed package, or else the clone."""

RESOURCES = ROOT / "resources"

Settings = dict[str, Any]
"""A section of the config, checked and with its defaults."""
