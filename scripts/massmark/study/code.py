"""A digest of the code behind a script. Snakemake itself watches only the script's own file."""

import hashlib
import re
from functools import cache
from pathlib import Path

from massmark import RESOURCES, ROOT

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
        found += [
            each for each in dict.fromkeys(_imported(file, script.parent)) if each not in found
        ]
    return sorted(found)


@cache
def code_digest(script: str, templates: str = "", scripts: Path = ROOT / "scripts") -> str:
    """Return a digest that changes with the script's `sources`, or with a folder of resources."""
    files = sources(scripts / f"{script}.py")
    files += sorted((RESOURCES / templates).iterdir()) if templates else []
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
