"""Draft, check and run a massmark study."""

import argparse
import os
import sys
from pathlib import Path

from massmark import __version__
from massmark.cli.run import snakemake_command
from massmark.errors import InputError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="massmark", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="draft study.yaml and samples.tsv")
    init.add_argument("data", type=Path, help="a folder of raw files, a table, or an imzML file")
    init.add_argument("--directory", "-d", type=Path, default=Path(), help="where to write them")
    check = commands.add_parser("check", help="validate a study without running it")
    check.add_argument("configs", nargs="*", type=Path, help="default: the directory's study.yaml")
    check.add_argument(
        "--configfile", nargs="+", type=Path, default=[], help="the same, as for run"
    )
    check.add_argument("--directory", "-d", type=Path, default=Path(), help="where it is to run")
    score = commands.add_parser(
        "score", help="score the LC-MS trace settings on labelled centroids"
    )
    score.add_argument("tables", nargs="+", type=Path, help="m/z, seconds, intensity, trace")
    score.add_argument("--configfile", nargs="+", type=Path, default=[])
    commands.add_parser(
        "run", help="hand all arguments to Snakemake; with no config, run the example"
    )
    return parser


def main() -> None:
    try:
        if sys.argv[1:2] == ["run"]:
            os.execv(sys.executable, snakemake_command(sys.argv[2:]))
        given = _parser().parse_args()
        if given.command == "init":
            from massmark.cli.draft import draft_study

            lines = draft_study(given.data, given.directory)
        elif given.command == "score":
            from massmark.cli.score import score_traces

            lines = score_traces(given.tables, given.configfile)
        else:
            from massmark.cli.check import check_study

            configs = given.configs + given.configfile or [given.directory / "study.yaml"]
            lines = check_study(configs, given.directory)
    except InputError as error:
        raise SystemExit(f"massmark: {error}") from None
    except OSError as error:
        raise SystemExit(f"massmark: {error.filename}: {error.strerror}. Check the path.") from None
    print("\n".join(lines))
