"""The step that compares the scenarios."""

from typing import Any

from massmark import Settings
from massmark.io.settings import flatten
from massmark.study.graph import Graph, Node
from massmark.study.scenarios import Scenario


def add_comparison(
    graph: Graph, scenarios: list[Scenario], nodes: dict[str, dict[str, Node]]
) -> Node:
    """Its settings list what it reads of each scenario."""
    changed = sorted({key for each in scenarios for key in _changed(each.changes)})
    listed: list[dict[str, Any]] = []
    for each in scenarios:
        own = nodes[each.name]
        listed.append(
            {
                "name": each.name,
                "choices": {key: _value(each.settings, key) for key in changed},
                "fdr": each.settings["inference"]["fdr"],
                "matrix": own["matrix"].path("matrix.npz"),
                "differential": own["inference"].path("differential.tsv"),
                "performance": own["classification"].path("performance.tsv"),
            }
        )
    return graph.add("comparison", {"scenarios": listed})


def compared_files(node: Node) -> list[str]:
    roles = ("matrix", "differential", "performance")
    return list(dict.fromkeys(each[role] for each in node.settings["scenarios"] for role in roles))


def _changed(changes: Settings, prefix: str = "") -> list[str]:
    return [
        name.removesuffix(".method")
        for key, value in changes.items()
        for name in (
            _changed(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]
        )
    ]


def _value(settings: Settings, key: str) -> str:
    section = key.partition(".")[0]
    flat = flatten({section: settings[section]})
    return flat.get(key) or flat.get(f"{key}.method") or "unset"
