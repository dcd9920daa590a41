"""Fitted estimators as plain arrays, which predict without scikit-learn and are saved without pickle."""

from typing import Any

import numpy as np

from massmark.arrays import Array

Form = dict[str, Any]
"""`form` names the arithmetic in `forms.py`; the rest are its arrays."""


def export(estimator: Any) -> Form:
    """Return what `forms.probabilities` needs to predict as the estimator does."""
    kind = type(estimator).__name__
    if kind == "RandomForestClassifier":
        return _forest([tree.tree_ for tree in estimator.estimators_])
    if kind == "OneVsRestClassifier":
        machines = [
            {
                "vectors": svc.support_vectors_,
                "weights": svc.dual_coef_[0],
                "offset": svc.intercept_,
            }
            for svc in estimator.estimators_
        ]
        return {"form": "kernel", "machines": machines}
    if kind == "GaussianNB":
        offsets = np.log(estimator.class_prior_) - np.log(estimator.var_).sum(axis=1) / 2
        return {
            "form": "quadratic",
            "means": estimator.theta_,
            "roots": estimator.var_**-0.5,
            "offsets": offsets,
        }
    if kind == "QuadraticDiscriminantAnalysis":
        scalings = np.array(estimator.scalings_)
        offsets = np.log(estimator.priors_) - np.log(scalings).sum(axis=1) / 2
        roots = np.array(estimator.rotations_) / np.sqrt(scalings)[:, None, :]
        return {"form": "quadratic", "means": estimator.means_, "roots": roots, "offsets": offsets}
    if kind == "NearestCentroid":
        # The discriminant of Tibshirani et al. 2003; scikit-learn's own probabilities double it.
        sd = estimator.within_class_std_dev_
        weights = estimator.centroids_ / np.where(sd > 0, sd**2, np.inf)
        offsets = (
            np.log(estimator.class_prior_) - np.sum(weights * estimator.centroids_, axis=1) / 2
        )
        return _linear(weights, offsets)
    support = {"support": estimator.support_} if kind == "ShrinkageLda" else {}
    return _linear(estimator.coef_, estimator.intercept_) | support


def _linear(weights: Array, offsets: Array) -> Form:
    if len(weights) == 1:  # scikit-learn keeps only the second of two classes
        weights, offsets = np.vstack([0 * weights, weights]), np.append(0, offsets)
    return {"form": "linear", "weights": weights, "offsets": offsets}


def _forest(trees: list[Any]) -> Form:
    """Join the trees' nodes. A leaf leads to itself."""
    roots = np.cumsum([0, *(tree.node_count for tree in trees)])
    children = [
        np.where(
            tree.children_left < 0,
            np.arange(tree.node_count),
            [tree.children_left, tree.children_right],
        )
        + root
        for tree, root in zip(trees, roots, strict=False)
    ]
    shares = np.vstack([tree.value[:, 0] for tree in trees])
    return {
        "form": "forest",
        "roots": roots[:-1],
        "children": np.hstack(children),
        "features": np.concatenate([tree.feature for tree in trees]),
        "cuts": np.concatenate([tree.threshold for tree in trees]),
        "shares": shares / shares.sum(axis=1, keepdims=True),
    }
