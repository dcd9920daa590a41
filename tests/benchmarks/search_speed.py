"""Fisher ranking with LDA: 100 splits, 5 folds and 20 feature counts on 360 × 159 simulated values."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from grid_search import grid_search, search_settings
from massmark.classification.splits import draw_split
from massmark.classification.tuning import Training, tune_and_fit


def main():
    rng, y = np.random.default_rng(0), np.arange(360) % 4
    x = rng.normal(size=(360, 159)) + rng.normal(size=(360, 5)) @ rng.normal(0, 0.4, (5, 159))
    x[:, :30] += rng.normal(0, 0.4, (4, 30))[y]
    chosen, ours, theirs, differing = search_settings(list(range(3, 63, 3))), 0, 0, 0
    for number in range(100):
        test = draw_split(np.arange(360), y, 1, number)
        rows = np.arange(np.sum(~test))
        training = Training(x[~test], y[~test], rows, rows, 4, number)
        started = time.perf_counter()
        called = tune_and_fit("plain_lda", training, chosen).predict(x[test]).argmax(axis=1)
        middle = time.perf_counter()
        differing += np.sum(called != grid_search(training, chosen).predict(x[test]))
        ours, theirs = ours + middle - started, theirs + time.perf_counter() - middle
    print(f"GridSearchCV {theirs:6.1f} s\nmassmark     {ours:6.1f} s  {theirs / ours:4.0f} x")
    print(f"predictions that differ: {differing}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
