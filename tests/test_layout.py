import re
import sys

import pytest
import yaml

from massmark import ROOT
from massmark.study.code import sources

LIBRARY = ROOT / "scripts/massmark"
SHARED = {"io", "numeric"}
MAY_IMPORT = {
    "classification": {"matrix", "unwanted"},
    "unwanted": {"inference"},
    "prediction": {"classification", "matrix", "unwanted"},
    "inference": {"matrix"},
    "mapdia": {"matrix"},
    "complexes": {"inference", "matrix"},
    "report": {"qc", "sensitivity"},
    "planning": {"inference"},
    "imaging": {"classification", "matrix"},
    "mwda": {"lcms"},
    "cli": {"lcms", "maldi", "study", "tables"},
    "__main__.py": {"cli"},
    "simulate": {"study"},
}
DISTRIBUTIONS = {"vl_convert": "vl-convert-python", "sklearn": "scikit-learn", "yaml": "pyyaml"}
RULES = [
    found
    for path in sorted((ROOT / "rules").glob("*.smk"))
    for rule in path.read_text().split("\nrule ")
    for found in re.findall(r"(?s)envs/(\w+)\.yaml.*scripts/(\w+)\.py", rule)
]


def imports(path):
    return re.findall(
        r"^\s*(?:from ([\w.]+) import|import ([\w.]+)(?: as \w+)?$)", path.read_text(), re.MULTILINE
    )


def pins(env):
    return yaml.safe_load((ROOT / f"envs/{env}.yaml").read_text())["dependencies"][-1]["pip"]


def test_imports_run_one_way():
    stages = {path.name for path in LIBRARY.iterdir() if path.is_dir()}
    for path in LIBRARY.rglob("*.py"):
        own = path.relative_to(LIBRARY).parts[0]
        modules = ["".join(pair).split(".") for pair in imports(path)]
        used = {parts[1] for parts in modules if parts[0] == "massmark" and len(parts) > 1}
        assert used & stages <= {own} | SHARED | MAY_IMPORT.get(own, set()), path
        assert "snakemake" not in [parts[0] for parts in modules], path


@pytest.mark.parametrize(("env", "script"), RULES)
def test_each_environment_pins_what_its_scripts_import(env, script):
    assert set(pins(env)) <= set((ROOT / "requirements.lock").read_text().split())
    files = sources(ROOT / f"scripts/{script}.py")
    packages = {"".join(pair).split(".")[0] for path in files for pair in imports(path)}
    needed = {
        DISTRIBUTIONS.get(name, name) for name in packages - sys.stdlib_module_names - {"massmark"}
    }
    assert needed <= {pin.partition("==")[0] for pin in pins(env)}


def test_every_script_has_a_rule():
    assert {script for _, script in RULES} == {
        path.stem for path in (ROOT / "scripts").glob("*.py")
    }
