"""From 1,080 simulated Bruker spectra of 50,000 points to matrix.tsv, beside MALDIquant."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import measure
from massmark import ROOT
from massmark.simulate.mice import mouse_design, write_study
from studies import settings

REPEATS = 3


def main(folder):
    chosen = settings(simulate={"points": 50_000, "peaks": 150})["simulate"] | {"seed": 1}
    write_study(folder, mouse_design(5, 8, 3, 3, 3), chosen)
    peer = ["Rscript", Path(__file__).with_name("maldiquant.R"), folder]
    ours = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--directory", folder]
    ours += ["--configfile", folder / "study.yaml", "--cores", 2, "results/main/matrix.tsv"]
    commands = {
        "massmark": ours,
        "MALDIquant, 1 core": [*peer, 1],
        "MALDIquant, 2 cores": [*peer, 2],
    }
    runs = {name: [] for name in commands}
    for _ in range(REPEATS):
        for name in ("work", "results", ".snakemake"):
            shutil.rmtree(folder / name, ignore_errors=True)
        for name, command in commands.items():
            runs[name].append(measure(command, folder / "log.txt"))
    seconds = {name: statistics.median(each[0] for each in found) for name, found in runs.items()}
    for name, found in runs.items():
        ratio, memory = seconds[name] / seconds["massmark"], max(each[1] for each in found)
        print(f"{name:20} {seconds[name]:6.1f} s  {ratio:4.1f} x  {memory:6.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
