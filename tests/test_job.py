from pathlib import Path
from types import SimpleNamespace

import pytest

from massmark.errors import InputError
from massmark.job import running


def test_an_output_gets_its_name_only_when_the_job_is_done(tmp_path):
    def run(fault):
        job = SimpleNamespace(output={"a": str(tmp_path / "a[1].tsv")}, log=[tmp_path / "log"])
        with running(job):
            Path(job.output.a).write_text("text")
            assert not (tmp_path / "a[1].tsv").exists()
            if fault:
                raise InputError(fault)

    with pytest.raises(SystemExit, match="massmark: half"):
        run("half")
    assert not (tmp_path / "a[1].tsv").exists()
    run(None)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a[1].tsv", "log"]
