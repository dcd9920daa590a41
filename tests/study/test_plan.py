from collections import Counter

import pytest
import yaml

from massmark import ROOT
from massmark.errors import InputError
from massmark.study.code import code_digest
from massmark.study.graph import cut_shards, shard_rows
from massmark.study.plan import Plan
from massmark.study.scenarios import with_example
from massmark.study.schema import merge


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
        "comparison",
    }
    added = steps_added({"maldi": {"peaks": {"snr": 5}}})
    assert {"peaks", "align", "matrix", "inference"} <= added
    assert not added & {"read", "smooth", "baseline", "normalise"}


@pytest.mark.parametrize(("total", "size"), [(1, 1), (7, 3), (10, 600), (1080, 600), (5, 1)])
def test_shards_cover_every_row_once(total, size):
    shards = [shard_rows(shard) for shard in cut_shards(total, size)]
    assert [row for rows in shards for row in rows] == list(range(total))
    assert max(map(len, shards)) <= size


def test_a_sweep_is_a_grid_or_one_choice_at_a_time():
    config = {
        "sweep": {"matrix.normalise.method": ["auto", "pqn"], "maldi": {"peaks.snr": [3, 4.5]}}
    }
    assert list(Plan(with_example(config)).scenarios)[1:] == [
        f"normalise={method},snr={snr}" for method in ("auto", "pqn") for snr in (3, 4.5)
    ]
    single = Plan(with_example(config | {"sensitivity": {"sweep": "one_at_a_time"}}))
    assert list(single.scenarios) == ["main", "normalise=pqn", "snr=4.5"]


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"seed": 3}, "'seed' needs a list"),
        ({"matrix.normalize": ["pqn"]}, "Did you mean 'normalise'"),
        ({f"key{i}": list(range(10)) for i in range(30)}, "over the limit of 5,000"),
    ],
)
def test_a_faulty_sweep_is_refused(sweep, message):
    with pytest.raises(InputError, match=message):
        Plan(with_example({"sweep": sweep}))


def test_the_thesis_grid_has_1080_models_on_six_matrices():
    config = {}
    for name in ("stanford", "stanford_comparison", "stanford_grid"):
        config = merge(config, yaml.safe_load((ROOT / f"config/examples/{name}.yaml").read_text()))
    plan = Plan(with_example(config))
    steps = Counter(node.step for node in plan.graph.nodes.values())
    assert (steps["validation"], steps["matrix"], steps["read"]) == (180, 6, 1)
    assert len(config["classification"]["classifiers"]) == 6 and list(plan.reported) == ["main"]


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
