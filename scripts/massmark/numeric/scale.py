"""Intensities and their logarithms."""

import numpy as np

from massmark.arrays import Array

BASES = {"log2": 2.0, "ln": np.e, "log10": 10.0}


def looks_logged(values: Array) -> bool:
    """Tell logarithms from intensities: they are small, and negative or of one magnitude."""
    observed = values[~np.isnan(values)]
    if not len(observed) or np.abs(observed).max() > 64:
        return False
    if np.mean(observed < 0) > 0.02:
        return True
    middle = np.median(observed)
    return bool(middle >= 3 and np.quantile(observed, 0.999) < 3 * middle)


def positive_log2(values: Array) -> Array:
    """Return log2, with NaN for what is not positive."""
    return np.log2(np.where(values > 0, values, np.nan))
