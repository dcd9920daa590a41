import numpy as np

from massmark.io.results import write_rows, write_table
from runs import result, snakemake

HEADER = [
    "ProteinName",
    "PeptideSequence",
    "PrecursorCharge",
    "FragmentIon",
    "ProductCharge",
    "Run",
    "Intensity",
]


def write_fragments(folder, stem, seed, runs):
    """P0 to P5 are twice as high in every second run."""
    rng, rows = np.random.default_rng(seed), []
    for row, offset in enumerate(np.random.default_rng(0).normal(15, 1, 360)):
        for run in (run for run in range(runs) if rng.random() > 0.1):
            value = 2 ** rng.normal(offset + run % 2 * (row < 36), 0.3)
            rows.append(
                (f"P{row // 6}", f"K{row // 3}", 2, f"y{row % 3}", 1, f"C:\\r{run}.raw", value)
            )
    write_rows(folder / f"{stem}.tsv", HEADER, rows)
    sheet = {
        "sample": [f"r{run}" for run in range(runs)],
        "g": ["ab"[run % 2] for run in range(runs)],
    }
    write_table(folder / f"{stem}_sheet.tsv", sheet)


def test_fragments_reach_proteins_complexes_and_predictions(tmp_path):
    write_fragments(tmp_path, "old", 1, 12)
    write_fragments(tmp_path, "new", 2, 4)
    sets = ["\t".join([f"c{c}", "", *(f"P{6 * c + m}" for m in range(6))]) for c in range(40)]
    (tmp_path / "sets.gmt").write_text("\n".join(sets))
    (tmp_path / "links.tsv").write_text("a\tb\nP0\tP1\nP7\tP8\nP2\tX\n")
    config = {
        "samples": "old_sheet.tsv",
        "input": {"kind": "table", "table": "old.tsv"},
        "design": {"group": "g"},
        "mapdia": {"enabled": True, "network": "links.tsv"},
        "complexes": {"file": "sets.gmt"},
        "classification": {"splits": 5},
        "prediction": {"samples": "new_sheet.tsv", "table": "new.tsv"},
    }
    snakemake(tmp_path, config, "results/report.html")
    markers = {f"P{number}" for number in range(6)}
    assert {row["feature"] for row in result(tmp_path, "candidates.tsv")[:6]} == markers
    assert {row["peptides"] for row in result(tmp_path, "features.tsv")} == {"2"}
    assert {
        r["feature"] for r in result(tmp_path, "mapdia.tsv") if float(r["bfdr"] or 1) < 0.01
    } == markers
    assert float(result(tmp_path, "complexes/differential.tsv")[0]["q"]) < 0.01
    assert [row["call"] for row in result(tmp_path, "predictions.tsv")] == list("abab")
    report = (tmp_path / "results/report.html").read_text()
    assert all(
        words in report for words in ("MSstats table", "median polish", "peptide count", "Teo")
    )
