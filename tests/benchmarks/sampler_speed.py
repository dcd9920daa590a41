"""The two samplers on one core, on simulated data, after compilation."""

import time

import numpy as np

from massmark.bayes.analysis import select
from massmark.imaging.ising import neighbours_of, smooth
from studies import design_of, settings


def seconds(function, *arguments):
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def main():
    rng, y = np.random.default_rng(0), np.arange(113) % 2
    x = rng.normal(size=(113, 2346)) + np.outer(y, np.arange(2346) % 500 < 3)
    given = (x, {"feature": list(map(str, range(2346)))}, design_of({"g": y}, group="g"), [])
    chosen = settings(bayes="spectra")["bayes"] | {"seed": 1, "iterations": 200_000}
    select(*given, chosen | {"iterations": 1000})
    print(f"4 chains of 200,000 iterations on 113 x 2,346: {seconds(select, *given, chosen):.1f} s")
    around = neighbours_of([("", a, b) for a in range(300) for b in range(300)], 8)
    evidence = rng.normal(size=(90_000, 2))
    smooth(evidence, *around, 0.3, 1, 1)
    print(
        "400 sweeps of 90,000 pixels, estimating the coupling: "
        f"{seconds(smooth, evidence, *around, None, 200, 1):.1f} s"
    )


if __name__ == "__main__":
    main()
