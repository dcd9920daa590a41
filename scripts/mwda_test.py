"""Test every m/z slice of the runs."""

import numpy as np

from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import read_json, write_table
from massmark.io.status import read_usable
from massmark.io.support import why_no_tests
from massmark.job import Job, running
from massmark.mwda.analysis import analyse_cube, link_features
from massmark.mwda.cube import Cube

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    design, matrix = Design.load(files.design), FeatureMatrix.load(files.features)
    rows = np.flatnonzero(read_usable(files.samples) & ~design.is_qc)
    if obstacle := why_no_tests(design := design.take(rows), 2):
        raise InputError(f"too many runs were excluded for mwda: {obstacle}. See samples.tsv.")
    cube = Cube(
        [files.tables[row] for row in rows],
        [read_json(files.extents[row]) for row in rows],
        design.units,
    )
    table = analyse_cube(cube, design, task)
    table["feature"] = link_features(table, matrix.features, matrix.notes["lcms"], task["width_th"])
    write_table(snakemake.output.table, table)
