"""Finding the features that vary most like each feature."""

import numpy as np

from massmark.arrays import Array

_CELLS = 4_000_000


def most_similar(scaled: Array, count: int, signed: bool) -> Array:
    """Return (features, count) other features, best first, for standardised (samples, features).

    Similarity is the sum of products over shared samples, so a correlation counts for more the
    more samples it rests on. Unless `signed`, a negative one counts too.
    """
    filled, size = np.nan_to_num(scaled), scaled.shape[1]
    count = min(count, size - 1)
    result = np.empty((size, count), np.intp)
    step = max(1, _CELLS // size)
    for first in range(0, size if count else 0, step):
        products = filled[:, first : first + step].T @ filled
        unlike = -products if signed else -np.abs(products)
        np.fill_diagonal(unlike[:, first:], np.inf)
        best = np.argpartition(unlike, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(unlike, best, axis=1), axis=1, kind="stable")
        result[first : first + step] = np.take_along_axis(best, order, axis=1)
    return result
