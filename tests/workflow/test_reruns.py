"""What reruns after a change or a fault, and that the numbers stay the same."""

import fcntl
import os
import shutil
import signal
import subprocess
import time

import pytest

from chain import simulate
from massmark import ROOT
from massmark.io.results import write_table
from runs import command_for, jobs, snakemake

DESIGN, SIMULATED = simulate((2, 12, 1, 1, 2), points=4000, peaks=25, resolution=300)
CONFIG = {
    "samples": "samples.tsv",
    "design": {"group": "genotype", "subject": "mouse"},
    "shard_size": 20,
    "maldi.read.survey_rows": 20,
}
MATRIX = "results/main/matrix.tsv"
PER_SPECTRUM = [f"maldi_{step}" for step in ("read", "smooth", "baseline", "normalise", "peaks")]


def write_sheet(folder, rows=40, **changed):
    columns = {
        "sample": DESIGN.samples,
        "file": [f"raw/{row}" for row in range(48)],
    } | DESIGN.columns
    write_table(
        folder / "samples.tsv", {name: cells[:rows] for name, cells in (columns | changed).items()}
    )


def raw_state(folder):
    return {
        path: (path.stat().st_mtime_ns, path.stat().st_size) for path in (folder / "raw").rglob("*")
    }


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A finished study, and the copy of the workflow that ran it."""
    folder, root = tmp_path_factory.mktemp("study"), tmp_path_factory.mktemp("workflow")
    for name in ("scripts", "rules", "envs", "resources", "profiles"):
        shutil.copytree(ROOT / name, root / name)
    shutil.copy(ROOT / "Snakefile", root)
    for row in range(48):
        SIMULATED.write_bruker(row, folder / f"raw/{row}")
    write_sheet(folder)
    before = raw_state(folder)
    snakemake(folder, CONFIG, MATRIX, root=root)
    assert raw_state(folder) == before
    return folder, root


@pytest.fixture
def study(finished, tmp_path):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.fixture
def reruns(study, finished):
    return lambda config=CONFIG, *targets: jobs(
        study, config, *(targets or [MATRIX]), root=finished[1]
    )


def spectrum_jobs(counted):
    return [counted[rule] for rule in PER_SPECTRUM]


def test_a_setting_reruns_only_what_follows_it(reruns):
    assert not reruns()
    assert spectrum_jobs(reruns(CONFIG | {"maldi": {"baseline": "snip"}})) == [0, 0, 2, 2, 2]
    assert reruns(CONFIG | {"matrix": {"normalise": "pqn"}}) == {"matrix_build": 1, "publish": 1}


def test_a_changed_raw_file_reruns_its_shard(study, reruns):
    SIMULATED.write_bruker(47, study / "raw/35")
    counted = reruns()
    assert spectrum_jobs(counted) == [1] * 5 and counted["maldi_align"] == counted["publish"] == 1


def test_a_changed_module_reruns_the_steps_that_import_it(finished, reruns):
    module = finished[1] / "scripts/massmark/maldi/morphology.py"
    original = module.read_text()
    module.write_text(original + "# changed\n")
    try:
        assert spectrum_jobs(reruns()) == [0, 0, 2, 2, 2]
    finally:
        module.write_text(original)


def test_appended_rows_leave_earlier_shards_alone(study, reruns):
    write_sheet(study, 48)
    counted = reruns()
    assert spectrum_jobs(counted) == [1] * 5 and counted["maldi_align"] == 1


def test_reordered_rows_rerun_even_without_snakemakes_records(study, reruns):
    shutil.rmtree(study / ".snakemake")
    shutil.rmtree(study / "results")
    write_sheet(study, file=[f"raw/{row}" for row in [*range(38), 39, 38]])
    assert spectrum_jobs(reruns()) == [1] * 5


def test_a_relabelled_sample_reruns_no_spectrum_step(study, reruns):
    write_sheet(
        study, genotype=["IL6", *DESIGN.group[1:]], sample=["new name", *DESIGN.samples[1:]]
    )
    counted = reruns()
    assert counted["matrix_build"] == 1
    assert {rule for rule in counted if rule.startswith("maldi")} <= {"maldi_tally"}


def test_twelve_scenarios_run_no_spectrum_step_twice(study, reruns):
    shutil.rmtree(study / "work")
    sweep = {
        "unwanted": ["none", "sva", "ruv_2"],
        "inference.moderate": [True, False],
        "matrix.impute": ["minimum", "knn"],
    }
    counted = reruns(CONFIG | {"sweep": sweep}, "all")
    assert (
        spectrum_jobs(counted) == [2] * 5 and counted["maldi_align"] == counted["matrix_build"] == 1
    )
    assert counted["report_compose"] == 12


def test_numbers_depend_on_neither_shards_nor_cores_and_spectra_can_be_dropped(study):
    write_sheet(study, 4)
    config = CONFIG | {"maldi": {"normalise": "quantile", "smooth": "none", "fill": "remeasure"}}
    snakemake(study, config, MATRIX, cores=1)
    expected = (study / MATRIX).read_text()
    shutil.rmtree(study / "work")
    config |= {"shard_size": 1, "keep_spectra": False}
    snakemake(study, config, MATRIX)
    assert len(list(study.glob("work/peaks/*/*"))) == 4 and (study / MATRIX).read_text() == expected
    assert {path.parts[-3] for path in study.glob("work/*/*/*.npy")} == {"remeasure"}
    assert not jobs(study, config, MATRIX)


def test_a_killed_run_resumes_to_the_same_result(study):
    expected = (study / MATRIX).read_text()
    for name in ("work", "results", ".snakemake"):
        shutil.rmtree(study / name)
    for pattern in ("work/read/*/*", "work/baseline/*/*", "work/matrix/*/*"):
        with subprocess.Popen(
            command_for(study, CONFIG, MATRIX), stderr=subprocess.DEVNULL, start_new_session=True
        ) as run:
            while not list(study.glob(pattern)) and run.poll() is None:
                time.sleep(0.001)
            os.killpg(run.pid, signal.SIGKILL)
        assert not (study / MATRIX).exists()
    snakemake(study, CONFIG, MATRIX)
    assert (study / MATRIX).read_text() == expected and not list(study.rglob(".part-*"))


def test_a_second_run_in_the_same_folder_is_refused(study):
    with open(study / ".snakemake/massmark.lock") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "another run is at work" in snakemake(
            study, CONFIG, "--forceall", MATRIX, fails=True
        )
    assert (study / MATRIX).exists()
