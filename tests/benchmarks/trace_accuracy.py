"""Traces found with no setting, beside pyOpenMS at the best of a grid of settings on the same data."""

import os
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks import openms
from lcms_runs import run_of, simulated, xnet_windows
from massmark.lcms.scoring import trace_scores
from massmark.lcms.traces import find_peaks
from massmark.simulate.lcms import clear_traces
from studies import settings


def compare(name, cases, metric, grid):
    """Each case is a run, its labels and its doubtful centroids."""

    def mean(labellings):
        scores = [
            trace_scores(t, own, r.intensity, d)[metric]
            for (r, t, d), own in zip(cases, labellings, strict=True)
        ]
        return np.average(scores, weights=[len(set(truth)) - 1 for _, truth, _ in cases])

    ours = mean([find_peaks(run, settings()["lcms"]["traces"])[1] for run, _, _ in cases])
    pairs = [(openms.experiment_of(run), run) for run, _, _ in cases]
    theirs = max(
        (mean([openms.labels_of(openms.elution_peaks(e, *each), r) for e, r in pairs]), each)
        for each in grid
    )
    print(
        f"{name}, {metric}: massmark {ours:.3f}, pyOpenMS {theirs[0]:.3f} at (ppm, noise, width) {theirs[1]}"
    )


if __name__ == "__main__":
    run, truth = run_of(simulated(peaks=600, noise_points=300))
    compare(
        "simulated",
        [(run, *clear_traces(truth, run.intensity))],
        "f1",
        product((5, 10), (300, 600), (6, 9)),
    )
    windows = [(*each, None) for each in xnet_windows(Path(os.environ["MASSMARK_DATA"]))]
    compare("XNet", windows, "sensitivity", product((20, 40), (0.5, 1.5), (10, 20, 30)))
