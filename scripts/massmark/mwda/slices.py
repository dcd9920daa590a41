"""PCA-LDA and t-tests on each m/z slice of a cube, which is (slices, specimens, times)."""

import numpy as np

from massmark.arrays import Array


def components(cube: Array) -> tuple[Array, Array]:
    """Return each centred slice's (specimens, k) scores of unit length, and its falling eigenvalues."""
    eigenvalues, scores = np.linalg.eigh((cube @ cube.transpose(0, 2, 1)).astype(float))
    eigenvalues, scores = eigenvalues[:, ::-1], scores[:, :, ::-1]
    real = eigenvalues > 1e-6 * eigenvalues[:, :1] + 1e-30
    return scores * real[:, None, :], eigenvalues * real


def scree_knees(eigenvalues: Array) -> Array:
    """Return the components before each scree plot's knee, its farthest point below the chord."""
    heights = np.sqrt(eigenvalues[:, :-1])  # centring leaves the last at zero
    chord = np.linspace(heights[:, 0], heights[:, -1], heights.shape[1], axis=1)
    return np.maximum(np.argmax(chord - heights, axis=1), 1)


def class_basis(labels: Array) -> Array:
    """Return (specimens, classes) orthonormal indicators."""
    member = labels[:, None] == np.unique(labels)
    return member / np.sqrt(member.sum(axis=0))


def fisher_quotients(scores: Array, basis: Array) -> tuple[Array, Array]:
    """Return each slice's largest ratio of squares between to within the classes, and its direction."""
    between = basis.T @ scores
    shares, directions = np.linalg.eigh(between.transpose(0, 2, 1) @ between)
    share = np.clip(shares[:, -1], 0, 1 - 1e-9)
    return share / (1 - share), directions[:, :, -1]


def marker_points(
    cube: Array, scores: Array, eigenvalues: Array, directions: Array, basis: Array
) -> Array:
    """Return the time point at which the discriminant coordinate adds most to the classes' distance."""
    weights = scores @ (directions / np.where(eigenvalues > 0, eigenvalues, np.inf))[..., None]
    contrast = basis @ (basis.T @ (scores @ directions[..., None]))
    coordinate, difference = (
        (each.transpose(0, 2, 1) @ cube)[:, 0] for each in (weights, contrast)
    )
    return np.argmax(coordinate * difference, axis=1)


def best_t(cube: Array, totals: Array, basis: Array) -> Array:
    """Return each slice's largest |t| over time; with more classes, the root of ANOVA's F.

    totals: the (slices, times) sums of squares.
    """
    between = np.sum((basis.T.astype(cube.dtype) @ cube) ** 2, axis=1)
    share = np.minimum(
        np.max(between / np.where(totals > 0, totals, np.inf), axis=1).astype(float), 1 - 1e-6
    )
    return np.sqrt(share / (1 - share) * (len(basis) - basis.shape[1]) / (basis.shape[1] - 1))
