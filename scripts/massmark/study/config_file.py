"""Config files, with every value kept as written. YAML alone would read 010 as 8, and `no` as false."""

import re
from collections.abc import Iterable
from functools import reduce
from pathlib import Path
from typing import Any

import yaml

from massmark import Settings
from massmark.errors import InputError
from massmark.io.text import decode
from massmark.study.schema import merge

_MOST_VALUES = 1_000_000


class _TextLoader(yaml.SafeLoader):
    yaml_implicit_resolvers: Any = {}


_TextLoader.add_implicit_resolver(
    "tag:yaml.org,2002:null", re.compile("^(~|null|)$"), ["~", "n", ""]
)
_TextLoader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile("^<<$"), ["<"])


def read_configs(paths: Iterable[str | Path]) -> Settings:
    """Later configs are laid over earlier ones."""
    return reduce(merge, (_read(Path(path), _TextLoader) for path in paths), {})


def as_written(config: Settings, paths: Iterable[str | Path]) -> Settings:
    """Undo YAML's guesses in the `config` that Snakemake read from these files and its command line."""
    for path in reversed(list(paths)):
        written = _read(Path(path), _TextLoader)
        config = _restore(config, _read(Path(path), yaml.SafeLoader), written)
    return config


def _restore(value: Any, guessed: Any, written: Any) -> Any:
    if not all(isinstance(each, dict) for each in (value, guessed, written)):
        return written if value == guessed else value
    if len(guessed) < len(written):  # such as the keys 01 and 1
        return written
    spelled = dict(zip(guessed, written, strict=True))
    return {
        spelled.get(key, key): _restore(item, guessed[key], written[spelled[key]])
        if key in guessed
        else item
        for key, item in value.items()
    }


def _read(path: Path, loader: type[yaml.SafeLoader]) -> Settings:
    try:
        text = decode(path.read_bytes())[0]
        if text.lstrip().startswith("{"):  # JSON may be indented by tabs
            text = text.replace("\t", " ")
        _check_keys(yaml.compose(text, loader))
        config = yaml.load(text, loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: this is not valid YAML ({error.problem}). Indent with spaces, put a space "
            "after each colon, and put paths and odd names in 'single quotes'."
        ) from None
    except (InputError, yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} holds no settings. Write them as 'key: value'.")
    return config


def _check_keys(root: yaml.Node | None) -> None:
    """YAML would silently drop the first of two equal keys."""
    nodes = [root]
    for node in nodes:
        if len(nodes) > _MOST_VALUES:
            raise InputError(f"its aliases expand to over {_MOST_VALUES:,} values. Remove them.")
        if isinstance(node, yaml.SequenceNode):
            nodes += node.value
        elif isinstance(node, yaml.MappingNode):
            seen: dict[str, yaml.Node] = {}
            for key, value in node.value:
                nodes.append(value)
                if (
                    isinstance(key, yaml.ScalarNode)
                    and (first := seen.setdefault(key.value, key)) is not key
                ):
                    lines = f"{first.start_mark.line + 1} and {key.start_mark.line + 1}"
                    raise InputError(f"'{key.value}' stands on lines {lines}. Join them into one.")
