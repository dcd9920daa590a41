"""From a simulated DIA-NN report of 10 million rows to matrix.tsv, beside loading it whole with pyarrow."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.measure import measure, workflow
from massmark.io.results import write_table

RUNS, PRECURSORS, PROTEINS = 125, 100_000, 10_000
LOAD = (
    "import sys, pyarrow.csv as c; c.read_csv(sys.argv[1], None, c.ParseOptions(delimiter='\\t'))"
)


def write_report(path):
    rng, protein = np.random.default_rng(0), np.arange(PRECURSORS) * PROTEINS // PRECURSORS
    texts = {
        "Protein.Group": [f"P{each:05}" for each in protein],
        "Protein.Ids": [f"P{each:05}" for each in protein],
        "Genes": [f"G{each}" for each in protein],
        "First.Protein.Description": [f"Simulated protein number {each}" for each in protein],
        "Stripped.Sequence": [f"PEPTIDE{each // 2}K" for each in range(PRECURSORS)],
        "Precursor.Id": [f"PEPTIDE{each // 2}K{2 + each % 2}" for each in range(PRECURSORS)],
    }
    table, offsets = pa.table(texts), rng.normal(18, 2, PRECURSORS)
    with open(path, "wb") as stream:
        for run in range(RUNS):
            rows = np.sort(rng.permutation(PRECURSORS)[:80_000])
            level = rng.normal(0, 0.3, PROTEINS)[protein[rows]]
            more = {
                "File.Name": [f"D:\\raw\\run{run}.raw"] * len(rows),
                "Run": [f"run{run}"] * len(rows),
                "PG.MaxLFQ": np.round(2 ** (20 + level)),
                "Precursor.Normalised": np.round(2 ** rng.normal(offsets[rows] + level, 0.2)),
                "Q.Value": np.round(rng.random(len(rows)) / 99, 6),
                "Global.PG.Q.Value": np.full(len(rows), 0.0002),
            } | dict.fromkeys((f"Other.{n}" for n in range(20)), np.round(rng.random(len(rows)), 6))
            part = pa.table(table.take(rows).to_pydict() | more)
            options = csv.WriteOptions(include_header=not run, delimiter="\t", quoting_style="none")
            csv.write_csv(part, stream, options)


def main(folder):
    write_report(report := folder / "report.tsv")
    runs = range(RUNS)
    write_table(folder / "s.tsv", {"sample": [f"run{r}" for r in runs], "g": [r % 2 for r in runs]})
    print(f"{report.stat().st_size / 1e9:.1f} GB")
    line = "{:24} {:6.1f} s {:6.0f} MB".format
    print(
        line(
            "pyarrow, loading only", *measure([sys.executable, "-c", LOAD, report], folder / "log")
        )
    )
    config = {
        "samples": "s.tsv",
        "input": {"kind": "table", "table": "report.tsv"},
        "design": {"group": "g"},
    }
    for method in ("auto", "median_polish"):
        chosen = config | {"rollup": method}
        print(line(f"massmark, {method}", *workflow(folder, chosen, "results/main/matrix.tsv")))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
