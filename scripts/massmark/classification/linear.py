"""What the classifiers with a linear score for each class share."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from massmark.arrays import Array, softmax


@dataclass
class Classes:
    """Centred training data. labels: codes from 0. means: (classes, features)."""

    x: Array
    labels: Array
    sizes: Array
    means: Array
    residuals: Array

    @classmethod
    def of(cls, x: Array, y: Array) -> "Classes":
        labels, x = np.unique(y, return_inverse=True)[1], x - x.mean(axis=0)
        sizes = np.bincount(labels)
        means = (labels == np.arange(len(sizes))[:, None]) @ x / sizes[:, None]
        return cls(x, labels, sizes, means, x - means[labels])

    @property
    def df(self) -> int:
        return max(len(self.x) - len(self.sizes), 1)

    @property
    def log_priors(self) -> Array:
        return np.log(self.sizes / len(self.x))


class LinearClassifier(ClassifierMixin, BaseEstimator):
    """A subclass gives `_solve`. After `fit`, `coef_` has a row for every class."""

    def _solve(self, data: Classes) -> tuple[Array, Array]:
        """Return the weights of centred features, and the intercepts before the priors."""
        raise NotImplementedError

    def fit(self, X: Array, y: Array) -> Self:
        x, y = validate_data(self, X, y, dtype=float, ensure_min_samples=2)
        check_classification_targets(y)
        return self.fit_unchecked(x, y)

    def fit_unchecked(self, x: Array, y: Array) -> Self:
        """Fit to finite floats. Checking the input takes longer than a small fit."""
        self.classes_, data = np.unique(y), Classes.of(x, y)
        self.coef_, offsets = self._solve(data)
        self.intercept_ = offsets + data.log_priors - self.coef_ @ x.mean(axis=0)
        return self

    def scores(self, x: Array) -> Array:
        return x @ self.coef_.T + self.intercept_

    def predict_proba(self, X: Array) -> Array:
        check_is_fitted(self)
        return softmax(self.scores(validate_data(self, X, dtype=float, reset=False)))

    def predict(self, X: Array) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]
