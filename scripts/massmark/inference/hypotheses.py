"""t and F tests of fitted coefficients, with Satterthwaite's degrees of freedom.

These follow lmerTest (Kuznetsova et al. 2017), with the residual variance profiled out.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc

from massmark.arrays import Array
from massmark.inference.reml import Fits

_ZERO = 1e-6


@dataclass
class Test:
    """One hypothesis in every feature; NaN where it cannot be tested.

    f, rank, df: the F statistic and its degrees of freedom. For a single contrast, f is t².
    variance: the error variance that the test rests on, comparable between features.
    """

    f: Array
    rank: Array
    df: Array
    variance: Array
    estimate: Array
    se: Array

    @property
    def p(self) -> Array:
        return fdtrc(self.rank, self.df, self.f)

    def only(self, keep: Array) -> "Test":
        return Test(*(np.where(keep, each, np.nan) for each in vars(self).values()))

    def with_variance(self, variance: Array, df: Array) -> "Test":
        """Return the test on another estimate of its error variance."""
        ratio = variance / self.variance
        df = np.where(np.isnan(ratio), np.nan, df)
        return replace(
            self, f=self.f / ratio, se=self.se * np.sqrt(ratio), df=df, variance=variance
        )


def estimable(fits: Fits, weights: Array) -> Array:
    """Tell for which features the observed values determine the contrast."""
    return (np.abs(fits.undetermined @ weights) < _ZERO).all(axis=1)


def _satterthwaite(fits: Fits, weights: Array, variance: Array) -> Array:
    """weights: (features, r, m) contrasts, whose variances are (features, r)."""
    slopes = np.einsum("fri,fkij,frj->frk", weights, fits.slopes, weights, optimize=True)
    slopes /= variance[..., None]
    extra = np.einsum("frk,fkl,frl->fr", slopes, fits.spread, slopes)
    return 2 / (2 / np.maximum(fits.df, 1)[:, None] + extra)


def contrast_test(fits: Fits, weights: Array, typical: Array) -> Test:
    """Test one weighted sum of the coefficients.

    `typical` is the unscaled covariance at variance ratios that are the same for all features.
    """
    usable = fits.fitted & estimable(fits, weights)
    variance = np.where(usable, fits.covariance @ weights @ weights, np.nan)
    every = np.broadcast_to(weights, (len(usable), 1, len(weights)))
    df = _satterthwaite(fits, every, variance[:, None])[:, 0]
    estimate = fits.estimate @ weights
    error_variance = variance / np.where(usable, typical @ weights @ weights, 1)
    test = Test(
        estimate**2 / variance, np.ones(len(df)), df, error_variance, estimate, np.sqrt(variance)
    )
    return test.only(usable)


def omnibus_test(fits: Fits, typical: Array) -> Test:
    """Test that all estimable contrasts are zero: that the groups with values do not differ."""
    strength, directions = np.linalg.eigh(fits.undetermined.swapaxes(1, 2) @ fits.undetermined)
    basis = directions * (strength < _ZERO)[:, None, :]
    rank = (strength < _ZERO).sum(axis=1)
    variances, axes = np.linalg.eigh(basis.swapaxes(1, 2) @ fits.covariance @ basis)
    weights = (basis @ axes).swapaxes(1, 2)
    m = variances.shape[1]
    used = (np.arange(m) >= m - rank[:, None]) & fits.fitted[:, None] & (variances > 0)
    variances = np.where(used, variances, 1.0)
    count = np.where(used.any(axis=1), used.sum(axis=1), np.nan)

    def mean(terms: Array) -> Array:
        return np.where(used, terms, 0).sum(axis=1) / count

    f = mean(np.einsum("fri,fi->fr", weights, fits.estimate) ** 2 / variances)
    each = _satterthwaite(fits, weights, variances)
    # The F distribution with the same mean as the average of these squared t statistics.
    excess = mean(2 / np.maximum(each - 2, 1e-12))
    smallest = np.where(used, each, np.inf).min(axis=1, initial=np.inf)
    df = np.where(smallest > 2, 2 + 2 / excess, np.where(mean(each) - smallest < 1e-8, smallest, 2))
    scale = mean(np.einsum("fri,fij,frj->fr", weights, typical, weights, optimize=True) / variances)
    nothing = np.full(len(f), np.nan)
    return Test(f, count, df, 1 / scale, nothing, nothing).only(~np.isnan(count))
