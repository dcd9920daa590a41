"""Running the workflow as a user does."""

import re
import subprocess
import sys
from collections import Counter

import yaml

from massmark import ROOT
from studies import read_tsv


def command_for(folder, config, *arguments, overlays=(), cores=2, root=ROOT):
    command = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "--directory", folder]
    if config is not None:
        (folder / "study.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        command += ["--configfile", folder / "study.yaml", *overlays]
    return list(map(str, [*command, "--cores", cores, *arguments]))


def snakemake(folder, config, *arguments, fails=False, **options):
    """Return what Snakemake printed. Without a config, the example runs."""
    done = subprocess.run(
        command_for(folder, config, *arguments, **options), capture_output=True, text=True
    )
    printed = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, printed[-4000:]
    assert "Traceback" not in printed and "Warning:" not in printed, printed[-4000:]
    return printed


def jobs(folder, config, *arguments, **options):
    """Count, by rule, the jobs that a run would start."""
    printed = snakemake(folder, config, *arguments, "--dry-run", **options)
    return Counter(re.findall(r"^(?:local)?rule (\w+):", printed, re.MULTILINE))


def result(folder, name, scenario="main"):
    return read_tsv(folder / "results" / scenario / name)


def performance(folder, metric, scenario="main"):
    rows = result(folder, "classification/performance.tsv", scenario)
    return next(float(row["estimate"]) for row in rows if row["metric"] == metric)


def example_config(name):
    return yaml.safe_load((ROOT / f"config/examples/{name}.yaml").read_text())
