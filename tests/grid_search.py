"""Fisher ranking with LDA through scikit-learn's own search, on the same folds as ours."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SelectKBest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from studies import settings


def search_settings(counts):
    chosen = {"ranker": "fisher", "feature_counts": counts, "tune_by": "accuracy"}
    return settings(classification=chosen)["classification"]


def grid_search(training, chosen):
    folds = [(np.flatnonzero(~fold), np.flatnonzero(fold)) for fold in training.folds(chosen)]
    return GridSearchCV(
        make_pipeline(SelectKBest(), LinearDiscriminantAnalysis()),
        {"selectkbest__k": chosen["feature_counts"]},
        cv=folds,
        # Equal scores can differ in their last digit, and ties are to go to the smaller model.
        refit=lambda results: int(np.argmax(results["mean_test_score"].round(9))),
    ).fit(training.x, training.y)
