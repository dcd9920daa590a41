"""Steps as nodes of a graph. A node's key digests its settings and all that lies upstream."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from massmark import Settings
from massmark.study.code import code_digest

SHARD_PATTERN = r"\d+-\d+(-[0-9a-f]{12})?"


def digest(value: Any) -> str:
    """Return 12 hex digits that stand for any JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def cut_shards(total: int, size: int) -> list[str]:
    """Name runs of `size` consecutive rows: '1-50', '51-70'. More rows change only the last."""
    return [f"{first + 1}-{min(first + size, total)}" for first in range(0, total, size)]


def shard_rows(shard: str) -> range:
    """Return a shard's rows, counted from 0."""
    first, last = shard.split("-")[:2]
    return range(int(first) - 1, int(last))


@dataclass
class Node:
    """One step with one set of settings. Its files lie in work/<step>/<key>/.

    extra: parameters that are costly or belong to one shard, and so are made when asked for.
    """

    step: str
    key: str
    settings: Settings
    upstream: dict[str, "Node"]
    shards: list[str] = field(default_factory=list)
    extra: Callable[[str | None], Any] | None = None

    def path(self, name: str) -> str:
        return f"work/{self.step}/{self.key}/{name}"


class Graph:
    """The nodes of all scenarios, and the functions through which rules look them up."""

    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}

    def add(self, step: str, settings: Settings, **upstream: Node | None) -> Node:
        """Return the node for these settings. Scenarios that agree on them get the same one."""
        present = {role: node for role, node in upstream.items() if node}
        key = digest([step, settings, {role: node.key for role, node in present.items()}])
        shards = next((node.shards for node in present.values() if node.shards), [])
        return self.nodes.setdefault(key, Node(step, key, settings, present, shards))

    def need(self, role: str, name: str) -> Callable[[Any], str | list[str]]:
        """Return an input function for a file of the upstream node in `role`, if there is one.

        In `name`, {shard} is the job's own shard, and {all} stands for every shard.
        """

        def paths(wildcards: Any) -> str | list[str]:
            node = self.nodes[wildcards.key].upstream.get(role)
            if node is None:
                return []
            if "{all}" in name:
                return [node.path(name.format(all=shard)) for shard in node.shards]
            return node.path(name.format(shard=wildcards.get("shard")))

        return paths

    def task(self, script: str, resources: str = "") -> Callable[[Any], Settings]:
        """Return a params function: the node's settings, and what else should cause a rerun."""

        def params(wildcards: Any) -> Settings:
            node = self.nodes[wildcards.key]
            extra = node.extra(wildcards.get("shard")) if node.extra else {}
            return {**node.settings, **extra, "code": code_digest(script, resources)}

        return params
