"""Transform, normalise and filter the feature matrix."""

from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_matrix, write_rows, write_table
from massmark.io.status import read_usable
from massmark.job import Job, running
from massmark.matrix.build import build_matrix

snakemake: Job

with running(snakemake):
    files, out = snakemake.input, snakemake.output
    raw, design = FeatureMatrix.load(files.features), Design.load(files.design)
    matrix, features = build_matrix(raw, read_usable(files.samples), design, snakemake.params.task)
    names = matrix.features["feature"]
    matrix.save(out.matrix)
    write_table(out.features, features)
    write_matrix(out.table, names, design.samples, matrix.values)
    filled = zip(*matrix.filled.T.nonzero(), strict=True)
    write_rows(
        out.filled, ("feature", "sample"), ((names[f], design.samples[s]) for f, s in filled)
    )
