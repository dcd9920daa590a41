"""Mixed models of 10,000 simulated features in 1,080 samples with 20% missing, beside lmerTest."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measure import workflow
from massmark.inference.differential import analyse
from massmark.inference.model import build_model
from massmark.io.results import write_matrix, write_table
from massmark.simulate.mice import ROLES, mouse_design
from studies import inference_settings, nested_values

FEATURES = 10_000


def main(folder):
    design = mouse_design(5, 8, 3, 3, 3)
    values = nested_values(design, FEATURES, [0.3, 0.2, 0.2, 0.2], np.random.default_rng(0))
    write_table(folder / "samples.tsv", {"sample": design.samples} | design.columns)
    write_matrix(folder / "table.tsv", list(map(str, range(FEATURES))), design.samples, 2**values)
    script = Path(__file__).with_name("lmertest.R")
    peer = float(
        subprocess.run(["Rscript", script, folder], capture_output=True, check=True).stdout
    )
    print(f"lmerTest            {1000 * peer:7.2f} ms per feature")
    model, chosen = build_model(design), inference_settings(design)
    analyse(values[:, :1], design, model, chosen)  # compiles the kernel, if it is not cached
    for threads in (1, 2):
        started = time.perf_counter()
        analyse(values, design, model, chosen, threads)
        ours = (time.perf_counter() - started) / FEATURES
        print(
            f"massmark, {threads} thread(s) {1000 * ours:6.2f} ms per feature  {peer / ours:5.0f} x"
        )
    config = {
        "samples": "samples.tsv",
        "input": {"kind": "table", "table": "table.tsv"},
        "design": ROLES,
    }
    for target in ("differential.tsv", "candidates.tsv"):
        seconds, memory = workflow(folder, config, f"results/main/{target}")
        print(f"workflow, on to {target:17} {seconds:6.1f} s  {memory:6.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
