"""Quantile normalisation (Bolstad et al. 2003), with ties and missing values treated as in limma."""

from collections.abc import Iterable

import numpy as np

from massmark.arrays import Array


def quantile_reference(rows: Iterable[Array], size: int) -> Array:
    """Return the mean of the rows' sorted observed values, each stretched to `size` values."""
    total, used = np.zeros(size), 0
    for row in rows:
        ordered = np.sort(row[~np.isnan(row)])
        if len(ordered) > 1:
            total += _at(ordered, np.linspace(0, len(ordered) - 1, size))
            used += 1
    return total / max(used, 1)


def to_quantiles(row: Array, reference: Array) -> Array:
    """Give each observed value the reference's value at its rank. Ties take their mean rank."""
    result = np.full(len(row), np.nan)
    order = np.argsort(row)[: np.count_nonzero(~np.isnan(row))]
    if len(order) > 1:
        ordered = row[order]
        edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
        ranks = (edges[:-1] + edges[1:] - 1) / 2 * ((len(reference) - 1) / (len(order) - 1))
        result[order] = np.repeat(_at(reference, ranks), np.diff(edges))
    return result


def _at(values: Array, positions: Array) -> Array:
    below = np.minimum(positions.astype(np.intp), len(values) - 2)
    return values[below] + (positions - below) * (values[below + 1] - values[below])
