"""A digest of the code behind a script. Snakemake itself watches only the script's own file."""

import hashlib
import re
from functools import cache
from pathlib import Path

from massmark import ROOT

_IMPORT = re.compile(r"^\s*from (massmark[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imported(file: Path, scripts: Path) -> list[Path]:
    found = []
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        base = scripts.joinpath(*module.split("."))
        found += [base.with_suffix(".py"), base / "__init__.py"]
        found += [base / f"{name}.py" for name in re.findall(r"\w+", names) if base.is_dir()]
    return [path for path in found if path.is_file()]


def sources(script: Path) -> list[Path]:
    """Return the script and the library modules that it imports, however indirectly."""
    found = [script]
    for file in found:
        found += [each for each in dict.fromkeys(_imported(file, script.parent)) if each not in found]
    return sorted(found)


@cache
def code_digest(script: str, scripts: Path = ROOT / "scripts") -> str:
    """Return a digest that changes with any of the script's `sources`."""
    content = b"".join(file.read_bytes() for file in sources(scripts / f"{script}.py"))
    return hashlib.sha256(content).hexdigest()[:16]
