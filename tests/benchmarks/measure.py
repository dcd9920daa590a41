"""Running a command, and measuring its time and memory."""

import os
import subprocess
import sys
import time

import yaml

from massmark import ROOT


def measure(command, log):
    """Return the wall seconds, and the peak resident MB of its largest process."""
    started = time.perf_counter()
    with open(log, "w") as stream:
        process = subprocess.Popen(list(map(str, command)), stdout=stream, stderr=stream)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed:\n{log.read_text()[-2000:]}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def workflow(folder, config, *targets):
    """Measure a run of massmark on two cores."""
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--directory", folder]
    command += ["--configfile", folder / "study.yaml", "--cores", 2, *targets]
    return measure(command, folder / "log.txt")
