"""Scoring the trace settings against centroids that somebody labelled."""

from pathlib import Path

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.small import read_rows
from massmark.io.spectra.scans import Scan
from massmark.lcms.run import Run
from massmark.lcms.scoring import trace_scores
from massmark.lcms.traces import find_peaks
from massmark.study.config_file import read_configs
from massmark.study.schema import complete, expand, load_schema


def read_labelled(path: Path) -> tuple[Run, Array]:
    """Read columns of m/z, seconds, intensity and trace. Return a run, and labels with -1 for none."""
    try:
        table = np.array([cells[:4] for cells in read_rows(str(path))[1:]], float).reshape(-1, 4)
    except ValueError:
        table = np.empty((0, 4))
    table = table[(table[:, [0, 2]] > 0).all(axis=1) & np.isfinite(table).all(axis=1)]
    if not len(table):
        raise InputError(
            f"{path}: below a header, give m/z, seconds, intensity and trace (0 for none) as numbers."
        )
    table = table[np.lexsort((table[:, 0], table[:, 1]))]
    parts = np.split(table, np.flatnonzero(np.diff(table[:, 1])) + 1)
    labels = np.unique(np.append(np.maximum(table[:, 3], 0), 0), return_inverse=True)[1][:-1] - 1
    return Run.of([Scan(each[0, 1], 1, each[:, 0], each[:, 2], True) for each in parts], {}), labels


def score_traces(tables: list[Path], configs: list[Path]) -> list[str]:
    settings = complete(expand(read_configs(configs), load_schema()), load_schema())["lcms"][
        "traces"
    ]
    lines = ["file\tmetric\tvalue"]
    for path in tables:
        run, truth = read_labelled(path)
        scores = trace_scores(truth, find_peaks(run, settings)[1], run.intensity)
        lines += [f"{path}\t{metric}\t{value:.4f}" for metric, value in scores.items()]
    return lines
