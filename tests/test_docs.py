"""The configs, commands and links that the docs show."""

import os
import re
import subprocess
import sys

import pytest
import yaml

from massmark import ROOT
from massmark.study.results import RESULTS
from massmark.study.scenarios import read_scenarios
from massmark.study.schema import load_schema, setting_names
from runs import result

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text())


@every_page
def test_the_configs_and_the_settings_named_are_valid(page):
    for text in (text for kind, text in blocks(page) if kind == "yaml"):
        assert read_scenarios(yaml.safe_load(text))
    names = setting_names(load_schema())
    for key, value in re.findall(r"`((?:[a-z]+\.)+[a-z0-9_]+)(?:: ([^`]+))?`", page.read_text()):
        if key.partition(".")[0] in load_schema() and not key.endswith((".tsv", ".yaml")):
            assert any(f"{name}.".startswith(f"{key}.") for name in names), key
            assert not value or read_scenarios({key: yaml.safe_load(value)})


@every_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_every_result_and_every_page_is_listed():
    outputs, readme = ((ROOT / name).read_text() for name in ("docs/outputs.md", "README.md"))
    assert [name for name in RESULTS if f"`{name}`" not in outputs] == []
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def test_the_tutorial_works_as_written(tmp_path):
    script = f'python() {{ "{sys.executable}" "$@"; }}\nmassmark() {{ python -m massmark "$@"; }}\n'
    for kind, text in blocks(ROOT / "docs/tutorial.md"):
        script += text if kind == "sh" else f"cat > {text.split()[1]} << END\n{text}END\n"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    done = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    assert "72 samples. Subjects: WT 9, IL6 9." in done.stdout
    assert (
        sum(row["n_significant"] == "3" for row in result(tmp_path / "mice", "sensitivity.tsv", ""))
        >= 8
    )
    calls = {
        row["subject"]: row["call"] for row in result(tmp_path / "mice/later", "predictions.tsv")
    }
    assert calls == {"WT-10": "WT", "IL6-10": "IL6"}
