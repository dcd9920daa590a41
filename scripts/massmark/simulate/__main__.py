"""Write a simulated MALDI study of any size: python -m massmark.simulate FOLDER."""

import argparse
from pathlib import Path

from massmark.errors import InputError
from massmark.simulate.mice import GROUPS, mouse_design, write_study
from massmark.study.schema import complete, expand, load_schema

_FOR_RUNS = ("fasta", "scans", "noise_points", "shift_s")
_SIZES = {"mice": 8, "chips": 3, "beads": 3, "spots": 3}


def main() -> None:
    section = load_schema()["simulate"]
    options = [key for key in section if key not in ("enabled", *_FOR_RUNS)]
    parser = argparse.ArgumentParser(prog="python -m massmark.simulate", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--groups", type=int, choices=range(1, len(GROUPS) + 1), default=5)
    for name, default in (_SIZES | {"seed": 1}).items():
        parser.add_argument(f"--{name}", type=int, default=default, help=f"default {default}")
    for key in options:
        parser.add_argument(f"--{key.replace('_', '-')}", help=f"default {section[key]['default']}")
    given = vars(parser.parse_args())
    if min(given[name] for name in _SIZES) < 1 or given["seed"] < 0:
        parser.error("the counts must be at least 1, and the seed at least 0")
    try:
        settings = complete(expand({key: given[key] for key in options}, section), section)
        design = mouse_design(given["groups"], *(given[name] for name in _SIZES))
        write_study(given["folder"], design, settings | {"seed": given["seed"]})
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
