"""LDA on a few components of the features."""

import warnings

import numpy as np

from massmark.arrays import Array
from massmark.classification.linear import Classes, LinearClassifier
from massmark.numeric.components import left_vectors


class _Projected(LinearClassifier):
    def __init__(self, components: int = 2) -> None:
        self.components = components

    def _directions(self, data: Classes, count: int) -> Array:
        raise NotImplementedError

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        directions = self._directions(
            data, max(1, min(self.components, data.df - 1, data.x.shape[1]))
        )
        residuals, means = data.residuals @ directions, data.means @ directions
        weights = means @ np.linalg.pinv(residuals.T @ residuals / data.df, hermitian=True)
        return weights @ directions.T, -np.sum(weights * means, axis=1) / 2


class PcaLda(_Projected):
    """LDA on the leading principal components of the training data."""

    def _directions(self, data: Classes, count: int) -> Array:
        return left_vectors(data.x.T, count)[0]


class PlsDa(_Projected):
    """LDA on partial least squares components, which scikit-learn fits to the class indicators."""

    def _directions(self, data: Classes, count: int) -> Array:
        from sklearn.cross_decomposition import PLSRegression

        if not data.means.any():
            return np.zeros((data.x.shape[1], 1))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it remarks when the classes are fully explained
            fitted = PLSRegression(count, scale=False).fit(
                data.x, np.eye(len(data.sizes))[data.labels]
            )
        return fitted.x_rotations_
