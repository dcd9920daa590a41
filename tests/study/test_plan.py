import pytest

from massmark.errors import InputError
from massmark.study.code import code_digest
from massmark.study.graph import cut_shards, shard_rows
from massmark.study.plan import Plan
from massmark.study.scenarios import with_example


def steps_added(override):
    before = Plan(with_example({})).graph.nodes
    after = Plan(with_example({"scenarios": {"other": override}})).graph.nodes
    return {node.step for key, node in after.items() if key not in before}


def test_a_scenario_adds_only_the_steps_below_its_change():
    assert steps_added({"classification": {"splits": 5}}) == {
        "validation",
        "classification",
        "model",
        "candidates",
        "page",
    }
    added = steps_added({"maldi": {"peaks": {"snr": 5}}})
    assert {"peaks", "align", "matrix", "inference"} <= added
    assert not added & {"read", "smooth", "baseline", "normalise"}


@pytest.mark.parametrize(("total", "size"), [(1, 1), (7, 3), (10, 600), (1080, 600), (5, 1)])
def test_shards_cover_every_row_once(total, size):
    shards = [shard_rows(shard) for shard in cut_shards(total, size)]
    assert [row for rows in shards for row in rows] == list(range(total))
    assert max(map(len, shards)) <= size


def test_the_code_digest_follows_indirect_imports_only(tmp_path):
    def digest_with(folder, **changes):
        files = {"run": "from massmark.a import x", "massmark/a": "from massmark import (\n b,\n)"}
        for name, text in (files | {"massmark/b": "", "massmark/c": ""} | changes).items():
            (tmp_path / folder / "massmark").mkdir(parents=True, exist_ok=True)
            (tmp_path / folder / f"{name}.py").write_text(text)
        return code_digest("run", scripts=tmp_path / folder)

    assert (
        digest_with("1")
        == digest_with("2", **{"massmark/c": "#"})
        != digest_with("3", **{"massmark/b": "#"})
    )


def test_an_unsupported_analysis_is_refused_only_if_asked_for(tmp_path):
    (tmp_path / "s.tsv").write_text("sample\tg\na\tx\nb\ty\n")
    config = {
        "samples": str(tmp_path / "s.tsv"),
        "design": {"group": "g"},
        "simulate": {"enabled": True},
    }
    assert "classification" in Plan(config).nodes["main"]
    with pytest.raises(InputError, match="asks for classification, but .* x has 1"):
        Plan(config | {"classification": {"splits": 10}})
