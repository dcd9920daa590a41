"""The accuracy of the three alignments on simulated studies, and their cost at 10,000 spectra."""

import time

import numpy as np

from chain import align, find_peaks, score, simulate

METHODS = ("warp", "dynamic", "vote")
STUDIES = ({}, {"drift_ppm": 1500}, {"peaks": 250, "points": 40_000})


def report(title, results):
    for method in METHODS:
        means = {
            name: np.mean([each[name] for each in results[method]]) for name in results[method][0]
        }
        print(f"{title:14} {method:8}", *(f"{name} {value:.3f}" for name, value in means.items()))


def run(studies):
    results = {method: [] for method in METHODS}
    for design, simulated in studies:
        size = len(design.samples)
        peaks, survey = find_peaks(simulated, size)
        for method in METHODS:
            started = time.perf_counter()
            aligned = align(peaks, size, survey, method=method)
            seconds = {"seconds": time.perf_counter() - started}
            results[method].append(score(design, simulated, aligned) | seconds)
    return results


if __name__ == "__main__":
    report(
        "96 spectra",
        run(simulate((2, 12, 2, 1, 2), seed, **each) for each in STUDIES for seed in (1, 2, 3)),
    )
    report("10,000 spectra", run([simulate((5, 250, 2, 2, 2))]))
