"""Every classifier: how to make it, and the parameters that tuning tries."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from massmark.classification.discriminants import DiagonalLda, ShrinkageLda, ShrunkenCentroidRda
from massmark.classification.pfda import PairwiseFusion
from massmark.classification.projections import PcaLda, PlsDa

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Family:
    """make: takes a seed and one entry of `grid`, which runs from the smallest model up.

    ranker: what `auto` stands for. selects: it drops features by itself, and takes no ranker.
    """

    make: Callable[..., Any]
    grid: list[Parameters] = field(default_factory=lambda: [{}])
    ranker: str = "none"
    selects: bool = False


def _each(name: str, *values: float) -> list[Parameters]:
    return [{name: value} for value in values]


def _own(estimator: type) -> Callable[..., Any]:
    return lambda seed, **parameters: estimator(**parameters)


def _plain_lda(seed: int) -> Any:
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    return LinearDiscriminantAnalysis()


def _qda(seed: int, shrinkage: float) -> Any:
    from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis

    return QuadraticDiscriminantAnalysis(solver="eigen", shrinkage=shrinkage, tol=1e-12)


def _nsc(seed: int, threshold: float) -> Any:
    from sklearn.neighbors import NearestCentroid

    return NearestCentroid(shrink_threshold=threshold or None, priors="empirical")


def _naive_bayes(seed: int) -> Any:
    from sklearn.naive_bayes import GaussianNB

    return GaussianNB(var_smoothing=0.01)


def _logistic(l1_ratio: float) -> Callable[..., Any]:
    def make(seed: int, C: float) -> Any:
        from sklearn.linear_model import LogisticRegression

        solver = "saga" if l1_ratio else "lbfgs"
        return LogisticRegression(
            C=C, l1_ratio=l1_ratio, solver=solver, tol=1e-3, max_iter=300, random_state=seed
        )

    return make


def _forest(seed: int) -> Any:
    from sklearn.ensemble import RandomForestClassifier

    return RandomForestClassifier(200, random_state=seed)


def _svm(seed: int, C: float) -> Any:
    from sklearn.multiclass import OneVsRestClassifier
    from sklearn.svm import SVC

    return OneVsRestClassifier(SVC(C=C, gamma="auto"))


FAMILIES = {
    "lda": Family(_own(ShrinkageLda)),
    "plain_lda": Family(_plain_lda, ranker="fisher"),
    "qda": Family(_qda, _each("shrinkage", 0.6, 0.1), ranker="fisher"),
    "dlda": Family(_own(DiagonalLda), ranker="shrinkage_t"),
    "pca_lda": Family(_own(PcaLda), _each("components", 1, 2, 3, 5, 10, 20, 40)),
    "rda": Family(
        _own(ShrunkenCentroidRda),
        [
            {"threshold": cut, "alpha": alpha}
            for cut in (0.6, 0.4, 0.2, 0.0)
            for alpha in (0.1, 0.5, 0.8)
        ],
        selects=True,
    ),
    "nsc": Family(_nsc, _each("threshold", 3, 2, 1.5, 1, 0.5, 0), selects=True),
    "pfda": Family(_own(PairwiseFusion), _each("penalty", 16, 8, 4, 2, 1, 0.25), selects=True),
    "pls_da": Family(_own(PlsDa), _each("components", 1, 2, 3, 5, 8)),
    "naive_bayes": Family(_naive_bayes, ranker="fisher"),
    "ridge": Family(_logistic(0), _each("C", 0.001, 0.01, 0.1, 1, 10)),
    "lasso": Family(_logistic(1), _each("C", 0.1, 0.3, 1, 10), selects=True),
    "elastic_net": Family(_logistic(0.5), _each("C", 0.05, 0.15, 0.5, 5), selects=True),
    "random_forest": Family(_forest),
    "svm": Family(_svm, _each("C", 1, 10), ranker="fisher"),
}
