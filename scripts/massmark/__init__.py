"""The library behind the massmark workflow."""

from pathlib import Path
from typing import Any

__version__ = "0.1.0"

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"

Settings = dict[str, Any]
"""A section of the config, checked and with its defaults."""
