"""A simulated run of over 5 million centroids beside pyOpenMS, and correspondence of 20 and 200 runs."""

import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import measure
from lcms_runs import run_of, simulated, true_peaks
from massmark.lcms.cohort import build_features
from massmark.lcms.reading import read_run
from massmark.lcms.traces import find_peaks
from massmark.simulate.mzml import write_mzml
from studies import settings

LCMS = settings()["lcms"] | {"infusion": False}


def ours(path):
    run = read_run({"files": [path], "name": ""}, LCMS["read"] | LCMS)
    find_peaks(run_of(simulated(peaks=20))[0], LCMS["traces"])  # loads the compiled code
    started = time.perf_counter()
    peaks = find_peaks(run, LCMS["traces"])[0]
    print(time.perf_counter() - started, len(run.mz))
    build_features([peaks], LCMS)


def main(folder):
    path, log = folder / "run.mzML", folder / "log"
    measure([sys.executable, __file__, path, "write"], log)
    commands = {
        "massmark": [__file__, path],
        "pyOpenMS": [Path(__file__).with_name("openms.py"), path, 10, 600, 9],
    }
    for name, command in commands.items():
        seconds, memory = measure([sys.executable, *command], log)
        printed = next(line for line in log.read_text().splitlines() if line[:1].isdigit()).split()
        print(
            f"{name:9} traces and peaks {float(printed[0]):5.1f} s, file to features "
            f"{seconds:5.1f} s, {memory:5.0f} MB",
            *printed[1:],
        )
    runs = true_peaks(simulated(200, peaks=1500, scans=1800), 200, extra=2000)
    for count in (3, 20, 200):
        started = time.perf_counter()
        build_features(runs[:count], LCMS)
        print(
            f"correspondence of {count:3} runs of {len(runs[0].mz):,} peaks "
            f"{time.perf_counter() - started:5.1f} s"
        )


if __name__ == "__main__":
    if sys.argv[2:]:
        write_mzml(sys.argv[1], simulated(peaks=16_000, scans=3000, noise_points=1200).run(0)[0])
    elif sys.argv[1:]:
        ours(sys.argv[1])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
