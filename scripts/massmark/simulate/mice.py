"""A mouse study of any size in the nested design of Stanford 2015: mouse, chip, bead and spot."""

from itertools import product
from pathlib import Path
from typing import Any

import yaml

from massmark import Settings
from massmark.io.design import Design
from massmark.io.results import write_table
from massmark.job import progress
from massmark.simulate.maldi import SimulatedSpectra

GROUPS = ("WT", "IL6", "FFStat3", "FFIL6", "FF")
ROLES = {
    "group": "genotype",
    "reference": "WT",
    "subject": "mouse",
    "replicates": ["chip", "bead"],
    "batch": "chip",
}


def mouse_design(groups: int, mice: int, chips: int, beads: int, spots: int) -> Design:
    """Every mouse is on every chip; there, each bead fractionation is spotted several times."""
    levels = list(GROUPS[:groups])
    counts = (range(1, number + 1) for number in (chips, mice, beads, spots))
    columns: dict[str, list[Any]] = {name: [] for name in ("genotype", "mouse", "chip", "bead")}
    samples = []
    for chip, mouse, bead, spot in product(*counts):
        for level in levels:
            samples.append(f"{level}-{mouse}_c{chip}b{bead}s{spot}")
            cells = (level, f"{level}-{mouse}", f"chip{chip}", str(bead))
            for column, cell in zip(columns.values(), cells, strict=True):
                column.append(cell)
    return Design(
        samples, columns, ROLES | {"qc_groups": [], "covariates": [], "outcome": None}, levels
    )


def write_study(folder: Path, design: Design, settings: Settings) -> SimulatedSpectra:
    """Write Bruker spectra, samples.tsv, study.yaml and truth.tsv."""
    simulated = SimulatedSpectra(design, settings)
    files = [f"spectra/{sample}/fid" for sample in design.samples]
    for row, file in progress(enumerate(files), len(files), "simulating spectra"):
        simulated.write_bruker(row, (folder / file).parent)
    write_table(folder / "samples.tsv", {"sample": design.samples, "file": files} | design.columns)
    write_table(folder / "truth.tsv", simulated.truth())
    config = {"samples": "samples.tsv", "input": {"kind": "maldi"}, "design": ROLES}
    (folder / "study.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return simulated
