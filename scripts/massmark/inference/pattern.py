"""The sparsity of a mixed model's equations, which all features share.

The matrix is the cross-product of [Z X y], with Z the indicators of the random levels. A missing
value only removes terms from it, so one symbolic Cholesky factor serves every feature.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from massmark.arrays import Array


class Pattern(NamedTuple):
    """The lower triangle with its fill, by columns; a column begins with its diagonal.

    starts, rows: where each column begins, and each entry's row.
    source_starts, sources, source_columns: the same entries by rows, without the diagonal.
    factor: each column's random factor, or the number of factors for a column of X or y.
    term_*: what each sample adds: to entry `term_entries`, `term_values` × y ** `term_powers`.
    """

    starts: Array
    rows: Array
    source_starts: Array
    sources: Array
    source_columns: Array
    factor: Array
    term_starts: Array
    term_entries: Array
    term_values: Array
    term_powers: Array


def analyse(fixed: Array, random: Sequence[Array]) -> Pattern:
    """Lay out the equations for (samples, p) regressors and each random factor's codes.

    Factors with more levels are eliminated first, which leaves nested ones without any fill.
    """
    n_samples = len(fixed)
    sizes = [int(each.max()) + 1 for each in random]
    order = sorted(range(len(random)), key=lambda index: -sizes[index])
    offsets = np.cumsum([0, *(sizes[index] for index in order)])
    q, size = int(offsets[-1]), int(offsets[-1]) + fixed.shape[1] + 1
    levels = [random[index] + offset for index, offset in zip(order, offsets, strict=False)]
    dense = np.column_stack([np.ones((n_samples, len(random))), fixed, np.ones(n_samples)])
    places = np.column_stack([*levels, np.tile(np.arange(q, size), (n_samples, 1))])
    keys, values = [], []
    for sample in range(n_samples):
        used = np.flatnonzero(dense[sample])
        lower, upper = np.nonzero(used[:, None] >= used)
        columns, entries = places[sample, used], dense[sample, used]
        keys.append(columns[upper] * size + columns[lower])
        values.append(entries[lower] * entries[upper])
    terms = np.concatenate(keys)
    starts, rows = _with_fill(np.unique(terms), q, size)
    columns = np.repeat(np.arange(size), np.diff(starts))
    below = np.flatnonzero(rows > columns)
    sources = below[np.argsort(rows[below], kind="stable")]
    factor = np.repeat([*order, len(random)], np.diff([*offsets, size]))
    indices = (
        starts,
        rows,
        np.searchsorted(rows[sources], np.arange(size + 1)),
        sources,
        columns[sources],
        factor,
        np.cumsum([0, *map(len, keys)]),
        np.searchsorted(columns * size + rows, terms),
    )
    powers = (terms % size == size - 1).astype(np.uint8) + (terms // size == size - 1)
    # Unsigned indices spare the compiled code its checks for negative ones.
    return Pattern._make(
        [*(each.astype(np.uint32) for each in indices), np.concatenate(values), powers]
    )


def _with_fill(keys: Array, q: int, size: int) -> tuple[Array, Array]:
    """Return the factor's pattern. Eliminating a column passes its rows on to the first of them."""
    edges = np.searchsorted(keys, np.arange(q + 1) * size)
    columns = [set((keys[edges[j] : edges[j + 1]] % size).tolist()) | {j} for j in range(q)]
    for j, rows in enumerate(columns):
        if (parent := min(rows - {j}, default=size)) < q:
            columns[parent] |= rows - {j}
    ordered = [*map(sorted, columns), *(list(range(j, size)) for j in range(q, size))]
    return np.cumsum([0, *map(len, ordered)]), np.concatenate(ordered)
