"""Plain LDA on nested sets of features, from one factorisation."""

import numpy as np

from massmark.arrays import Array, softmax
from massmark.classification.linear import Classes


def nested_lda(x: Array, y: Array, new: Array, counts: list[int]) -> Array | None:
    """Return (counts, new rows, classes) probabilities from the first `count` features each.

    The Cholesky factor of the first k features is a corner of that of all, so each whitened
    feature adds one term to every class's score. None means that the features are collinear.
    """
    from scipy.linalg import solve_triangular

    data = Classes.of(x[:, : counts[-1]], y)
    covariance = data.residuals.T @ data.residuals / data.df
    try:
        factor = np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        return None
    if (np.diag(factor) ** 2 <= 1e-7 * np.diag(covariance)).any():
        return None
    centred = (new - x.mean(axis=0))[:, : counts[-1]]
    whitened = solve_triangular(
        factor, np.vstack([data.means, centred]).T, lower=True, check_finite=False
    )
    means, rows = whitened[:, None, : len(data.means)], whitened[:, len(data.means) :, None]
    return softmax(
        np.cumsum(means * (rows - means / 2), axis=0)[np.array(counts) - 1] + data.log_priors
    )
