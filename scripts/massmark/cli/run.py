"""The Snakemake command behind `massmark run`."""

import hashlib
import os
import re
import sys
from pathlib import Path

from massmark import ROOT
from massmark.io.text import decode
from massmark.study.config_file import read_configs

_SETS_CORES = re.compile(r"-[cj](\d+|all)?|--(cores|jobs|profile|executor)(=.*)?")
_CONFIGS, _DIRECTORY = ("--configfile", "--configfiles"), ("--directory", "-d")


def snakemake_command(arguments: list[str]) -> list[str]:
    """`--profile slurm` finds the bundled profile, unless a folder of that name is at hand."""
    joined = tuple(f"{each}=" for each in ("--profile", *_CONFIGS, *_DIRECTORY))
    passed = [part for each in arguments for part in each.split("=", each.startswith(joined))]
    directory = next((b for a, b in zip(passed, passed[1:], strict=False) if a in _DIRECTORY), ".")
    option = ""
    for place, word in enumerate(passed):
        if word.startswith("-"):
            option = word
        elif option in _CONFIGS:
            passed[place] = _legible_config(Path(word), Path(directory))
        elif option == "--profile" and not os.path.isdir(word):
            bundled = ROOT / "profiles" / word.removeprefix("profiles/")
            passed[place] = str(bundled) if bundled.is_dir() else word
    cores = [] if any(map(_SETS_CORES.fullmatch, passed)) else ["--cores", "all"]
    snakemake = [sys.executable, "-m", "snakemake"]
    return [*snakemake, *cores, "--snakefile", str(ROOT / "Snakefile"), *passed]


def _legible_config(path: Path, directory: Path) -> str:
    """Snakemake reads only UTF-8, so any other config is copied. A faulty one is refused by line."""
    read_configs([path])
    data = path.read_bytes()
    text = decode(data)[0].encode()
    if text == data.replace(b"\r\n", b"\n"):
        return str(path)
    copy = directory / ".snakemake/configs" / hashlib.sha256(text).hexdigest()[:12] / path.name
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(text)
    return str(copy)
