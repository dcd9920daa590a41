"""Principal components, through whichever side of a matrix is shorter."""

import numpy as np

from massmark.arrays import Array, nan_mean


def gram(matrix: Array) -> Array:
    return matrix @ matrix.T if len(matrix) <= matrix.shape[1] else matrix.T @ matrix


def left_vectors(matrix: Array, most: int) -> tuple[Array, Array]:
    """Return up to `most` left singular vectors as columns, and all squared singular values.

    Directions without variance are dropped, and each vector's largest element is positive.
    """
    if not matrix.size:
        return np.empty((len(matrix), 0)), np.empty(0)
    squares, vectors = np.linalg.eigh(gram(matrix))
    squares = np.maximum(squares[::-1], 0)
    rank = min(most, int(np.count_nonzero(squares > 1e-10 * squares[0])))
    vectors = vectors[:, ::-1][:, :rank]
    if len(matrix) > matrix.shape[1]:
        vectors = matrix @ vectors / np.sqrt(squares[:rank])
    return vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(rank)]), squares


def principal_components(values: Array, most: int) -> tuple[Array, Array]:
    """Return the samples' scores and each component's share of the variance. NaN is the mean."""
    vectors, squares = left_vectors(np.nan_to_num(values - nan_mean(values, 0)), most)
    kept = squares[: vectors.shape[1]]
    return vectors * np.sqrt(kept), kept / (squares.sum() or 1)
