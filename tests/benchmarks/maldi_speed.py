"""From simulated Bruker spectra of 50,000 points to matrix.tsv, beside MALDIquant.

MALDIquant would need 30 GB for 10,800 spectra, so its time there is ten times that for 1,080.
"""

import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.measure import measure, workflow
from massmark.io.results import write_table
from massmark.simulate.maldi import SimulatedSpectra
from massmark.simulate.mice import ROLES, mouse_design
from studies import settings

LINE = "{:36} {:6.1f} s  {:6.0f} MB".format
MATRIX = "results/main/matrix.tsv"


def place(row):
    """MALDIquant reads all of the first folder."""
    return f"{'spectra' if row < 1080 else 'more'}/{row}"


def write_half(folder, design, half):
    chosen = settings(simulate={"points": 50_000, "peaks": 150})["simulate"] | {"seed": 1}
    simulated = SimulatedSpectra(design, chosen)
    for row in range(half, len(design.samples), 2):
        simulated.write_bruker(row, folder / place(row))


def main(folder):
    design = mouse_design(5, 80, 3, 3, 3)
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(write_half, folder, design), (0, 1)))
    columns = {"sample": design.samples, "file": [place(row) for row in range(10_800)]}
    config = {"samples": "samples.tsv", "design": ROLES}
    for size in (1080, 10_800):
        for name in ("work", "results", ".snakemake"):
            shutil.rmtree(folder / name, ignore_errors=True)
        write_table(
            folder / "samples.tsv", {k: v[:size] for k, v in (columns | design.columns).items()}
        )
        if size == 1080:
            peer = measure(
                ["Rscript", Path(__file__).with_name("maldiquant.R"), folder, 1], folder / "log"
            )
            print(LINE("MALDIquant, 1,080", *peer))
        print(LINE(f"massmark, {size:,}, dry run of all", *workflow(folder, config, "--dry-run")))
        ours = workflow(folder, config, MATRIX)
        disk = sum(path.stat().st_size for path in (folder / "work").rglob("*")) / 1e9
        print(
            LINE(f"massmark, {size:,}", *ours),
            f"{peer[0] * size / 1080 / ours[0]:4.1f} x  {disk:.1f} GB",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
