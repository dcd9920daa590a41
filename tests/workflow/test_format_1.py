"""What was written against format version 1 keeps working."""

import json
import shutil
from functools import reduce
from operator import getitem

import pytest
import yaml

from massmark import ROOT
from massmark.io.numbers import is_number
from massmark.study.results import RESULTS
from massmark.study.scenarios import read_scenarios
from massmark.study.schema import load_schema
from runs import result, snakemake
from studies import read_tsv

STORED = ROOT / "tests/format_1"


def assert_kept(now, then):
    """Columns may be added."""
    assert len(now) == len(then) > 0
    for new, old in zip(now, then, strict=True):
        for name, cell in old.items():
            if is_number(cell):
                assert float(new[name]) == pytest.approx(float(cell), rel=1e-3, abs=1e-5), name
            else:
                assert new[name] == cell, name


def test_every_released_setting_choice_and_target_remains():
    released = yaml.safe_load((STORED / "released.yaml").read_text())
    assert set(released["targets"]) <= RESULTS.keys()
    for name, kind in released["settings"].items():
        rule = reduce(getitem, name.split("."), load_schema())
        assert set(kind) <= set(rule["of"]) if isinstance(kind, list) else kind == rule["type"], (
            name
        )


def test_the_recorded_settings_are_a_config():
    recorded = json.loads((STORED / "results/provenance.json").read_text())["settings"]["main"]
    assert read_scenarios(recorded)[0].settings["unwanted"] == recorded["unwanted"]


def test_the_stored_config_gives_every_stored_column(tmp_path):
    shutil.copytree(STORED, tmp_path, ignore=shutil.ignore_patterns("results"), dirs_exist_ok=True)
    tables = [path.relative_to(STORED) for path in STORED.glob("results/**/*.tsv")]
    snakemake(tmp_path, yaml.safe_load((STORED / "study.yaml").read_text()), *tables)
    assert len(tables) > 40
    for path in tables:
        now, then = (
            set((each / path).read_text().partition("\n")[0].split("\t"))
            for each in (tmp_path, STORED)
        )
        assert then <= now, path
    for name in ("matrix.tsv", "differential.tsv"):
        assert_kept(result(tmp_path, name), result(STORED, name))


@pytest.mark.parametrize("kind", ["results/main", "maldi", "lcms"])
def test_a_stored_model_predicts_as_it_did(tmp_path, kind):
    given = {"model": STORED / kind / "model.zip", "samples": STORED / kind / "new.tsv"}
    if kind == "results/main":
        given |= {"samples": STORED / "new.tsv", "table": STORED / "new_peptides.tsv"}
    snakemake(tmp_path, {"prediction": {key: str(path) for key, path in given.items()}})
    assert_kept(result(tmp_path, "predictions.tsv"), read_tsv(STORED / kind / "predictions.tsv"))
