"""Running the workflow as a user does."""

import subprocess
import sys

import yaml

from massmark import ROOT
from studies import read_tsv


def snakemake(folder, config, *arguments, overlays=(), cores=2, fails=False):
    """Return what Snakemake printed. Without a config, the example runs."""
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--directory", folder]
    if config is not None:
        (folder / "study.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        command += ["--configfile", folder / "study.yaml", *overlays]
    command += ["--cores", cores, *arguments]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed[-4000:]
    assert "Traceback" not in printed and "Warning:" not in printed, printed[-4000:]
    return printed


def result(folder, name, scenario="main"):
    return read_tsv(folder / "results" / scenario / name)


def performance(folder, metric, scenario="main"):
    rows = result(folder, "classification/performance.tsv", scenario)
    return next(float(row["estimate"]) for row in rows if row["metric"] == metric)
