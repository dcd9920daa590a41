"""The workflow on SLURM, from a wheel, and in each stage's own environment. All are opt-in."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml

from massmark import ROOT
from runs import example_config, snakemake

ONLY_ITS_OWN = """
from types import SimpleNamespace
parts = ("input", "output", "params", "wildcards", "log", "threads")
snakemake = SimpleNamespace(**{name: getattr(snakemake, name) for name in parts})
sys.path[:] = [each for each in sys.path if "site-packages" not in each or each.startswith(sys.prefix)]
for name in [n for n, m in sys.modules.items() if "site-packages" in str(getattr(m, "__file__", ""))]:
    del sys.modules[name]
"""


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    return done.stdout


def environment(folder, *requirements):
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        folder / "bin/python",
        "install",
        "--no-compile",
        *requirements,
    )
    return folder / "bin"


def run_every_rule(parent):
    """Return the folders of runs that between them use every script."""
    new = {"model": "maldi/model.zip", "samples": "maldi/new.tsv"}
    spectra = {"maldi": {"transform": "sqrt", "normalise": "pqn"}, "prediction": new}
    configs = [
        yaml.safe_load((ROOT / "tests/format_1/study.yaml").read_text()),
        example_config("composition") | spectra,
        example_config("imaging"),
        example_config("lcms_simulated"),
    ]
    for number, config in enumerate(configs):
        folder = parent / str(number)
        shutil.copytree(ROOT / "tests/format_1", folder, ignore=shutil.ignore_patterns("results"))
        shutil.copytree(ROOT / "config", folder / "config")
        snakemake(folder, config, "--skip-script-cleanup")
    return [parent / str(number) for number in range(len(configs))]


def tables(folder):
    return {path.relative_to(folder): path.read_text() for path in folder.glob("results/**/*.tsv")}


@pytest.mark.slurm
def test_slurm_gives_the_local_numbers(tmp_path):
    """The flags are those that a SLURM without an accounting database needs."""
    flags = "--slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 1"
    flags += " --seconds-between-status-checks 1"
    printed = snakemake(
        tmp_path / "cluster", None, "--profile", ROOT / "profiles/slurm", *flags.split()
    )
    snakemake(tmp_path / "local", None)
    assert printed.count("has been submitted with SLURM jobid") > 20
    assert len(tables(tmp_path / "local")) > 15 and tables(tmp_path / "cluster") == tables(
        tmp_path / "local"
    )


@pytest.mark.installs
def test_the_installed_package_runs_in_an_unrelated_folder(tmp_path):
    massmark = (
        environment(tmp_path / "venv", "--constraint", ROOT / "requirements.lock", ROOT)
        / "massmark"
    )
    run(massmark, "run", cwd=tmp_path)
    run(massmark, "run", "--report", "workflow.html", cwd=tmp_path)
    assert (tmp_path / "results/report.html").exists() and (tmp_path / "workflow.html").exists()
    assert "144 samples" in run(massmark, "init", "work/simulate", cwd=tmp_path)


@pytest.mark.installs
def test_each_stage_runs_on_its_own_pins(tmp_path):
    """Snakemake leaves its scripts behind, and each is run again without Snakemake's packages."""
    folders = run_every_rule(tmp_path)
    rules = "".join(path.read_text() for path in (ROOT / "rules").glob("*.smk"))
    stage = {
        script: env
        for env, script in re.findall(
            r"(?s)envs/(\w+)\.yaml\"(?:(?!\nrule ).)*?scripts/(\w+)\.py", rules
        )
    }
    pythons = {}
    for path in (ROOT / "envs").glob("*.yaml"):
        pins = yaml.safe_load(path.read_text())["dependencies"][-1]["pip"]
        pythons[path.stem] = environment(tmp_path / path.stem, "--no-deps", *pins) / "python"
    left = {
        path.name.split(".")[-2]: (path, folder)
        for folder in folders
        for path in folder.glob(".snakemake/scripts/*.py")
    }
    assert left.keys() == stage.keys()
    for script, (path, folder) in left.items():
        path.write_text(path.read_text().replace("preamble end #########\n", ONLY_ITS_OWN))
        run(pythons[stage[script]], path, cwd=folder)
