"""Simulated and labelled LC-MS runs for the tests and benchmarks."""

import numpy as np

from massmark.cli.score import read_labelled
from massmark.lcms.peaklist import Peaks
from massmark.lcms.run import Run
from massmark.simulate.lcms import SimulatedRuns
from studies import design_of, settings


def simulated(n=1, seed=1, infusion=False, **chosen):
    design = design_of({"g": np.arange(n) % 2}, group="g")
    return SimulatedRuns(
        design, settings(simulate=chosen)["simulate"] | {"seed": seed, "infusion": infusion}
    )


def run_of(study, row=0):
    """Return a run and its centroids' true traces."""
    scans, traces = study.run(row)
    return Run.of([scan for scan in scans if len(scan.mz)], {}), traces


def xnet_windows(data):
    """Return each window as a run, with its centroids' labels."""
    return [read_labelled(path) for path in sorted((data / "lcms/xnet_annotated").glob("*.csv"))]


def true_peaks(study, count, extra=100, missing=0.15):
    """Return each run's true peaks, with `extra` false ones. `record` has their traces."""
    runs = []
    for row in range(count):
        rng = np.random.default_rng(row)
        own = np.flatnonzero(rng.random(len(study.mz)) > missing)
        times = study.time + study.shift(row, study.time) + rng.normal(0, 0.7, len(study.time))
        time = np.append(
            times[study.peptide[own]] + rng.normal(0, 0.3, len(own)),
            rng.uniform(0, times.max(), extra),
        )
        mz = study.mz[own] * (1 + rng.normal(rng.normal(0, 3e-6), 0.7e-6, len(own)))
        area = 9 * study.height[own] * 2 ** study.abundance.log2(row)[study.peptide[own]]
        mz, area = (
            np.append(mz, rng.uniform(250, 1500, extra)),
            np.append(area, rng.uniform(1e4, 2e4, extra)),
        )
        record = {"absolute": False, "error_ppm": 1.4, "width_s": 9.0, "traces": own}
        runs.append(Peaks(mz, np.ones(len(mz)), time, time - 10, time + 15, area, record))
    return runs
