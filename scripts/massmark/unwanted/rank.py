"""How many factors there are, by permutation (Buja & Eyuboglu 1992; Leek & Storey 2007)."""

from collections.abc import Sequence

import numpy as np

from massmark.arrays import Array, group_means, spread_evenly
from massmark.numeric.components import gram
from massmark.unwanted.linear import span

MOST_FACTORS = 10

_PERMUTATIONS = 20
_LEVEL = 0.1
_MOST_FEATURES = 1500


def _layers(values: Array, levels: Sequence[Array]) -> list[tuple[Array, Array, Array]]:
    """Split values into nested effects: (the effects, each row's effect, each row's parent)."""
    layers, parent, rest = [], np.zeros(len(values), np.intp), values
    for level in [*levels, np.arange(len(values))]:
        level = np.unique(level, return_inverse=True)[1]
        effects = group_means(rest, level, int(level.max()) + 1)
        layers.append((effects, level, parent))
        parent, rest = level, rest - effects[level]
    return layers


def _shuffled(layers: list[tuple[Array, Array, Array]], rng: np.random.Generator) -> Array:
    """Permute each feature's effects within every layer, which keeps its variance components."""
    total = np.zeros((len(layers[0][1]), layers[0][0].shape[1]))
    for effects, level, parent in layers:
        moved = rng.permuted(effects, axis=0)[level]
        moved -= group_means(moved, parent, int(parent.max()) + 1)[parent]
        size, now = np.linalg.norm(effects[level], axis=0), np.linalg.norm(moved, axis=0)
        total += moved * (size / np.maximum(now, 1e-12))
    return total


def count_factors(rest: Array, explained: Array, levels: Sequence[Array], seed: int) -> int:
    """Count the leading components of residuals that hold more variance than chance gives.

    explained: the regressors that were taken out. levels: codes of the nested units, so that
    differences between subjects do not pass for a factor.
    """
    rest = rest[:, spread_evenly(rest.shape[1], _MOST_FEATURES)]
    basis, rng = span(explained), np.random.default_rng(seed)
    scale = np.linalg.norm(rest, axis=0)
    rest = rest / np.maximum(scale, 1e-12)
    layers = _layers(rest, levels)
    # Taking the regressors out again must not thin the outer layer a second time.
    outer = [np.linalg.norm(effects[level], axis=0) for effects, level, _ in layers]

    def shares(values: Array) -> Array:
        squares = np.linalg.eigvalsh(gram(values))[::-1]
        return squares[:MOST_FACTORS] / max(squares.sum(), 1e-300)

    def null() -> Array:
        values = _shuffled(layers, rng)
        parts = [
            effects[level]
            for effects, level, _ in _layers(values - basis @ (basis.T @ values), levels)
        ]
        scaled = (
            part * size / np.maximum(np.linalg.norm(part, axis=0), 1e-9)
            for part, size in zip(parts, outer, strict=True)
        )
        return shares(sum(scaled, np.zeros_like(rest)))

    observed = shares(rest)
    p = np.mean([null() >= observed - 1e-12 for _ in range(_PERMUTATIONS)], axis=0)
    return int(np.count_nonzero(np.maximum.accumulate(p) < _LEVEL))
