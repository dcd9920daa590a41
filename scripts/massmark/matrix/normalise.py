"""Making samples comparable. Every method takes log2 values, and all but `gfs` return them."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean, nan_median, nan_sd, robust_sd, spread_evenly
from massmark.matrix import vsn
from massmark.matrix.learned import IDENTITY, Learned, State, learn_nothing
from massmark.numeric.lowess import lowess
from massmark.numeric.quantiles import quantile_reference, to_quantiles

LEAST_FEATURES = 10
"""With fewer features, a sample's overall level says too little for `auto` to normalise by."""

_LOESS_FEATURES = 5000
_STABLE_SHARE, _TRIMMINGS = 0.5, 8


def _offsets(values: Array, reference: Array, common: Array) -> Array:
    """Return each sample's median log ratio, over the common features if it has any."""
    ratios = values - reference
    offsets = nan_median(ratios[:, common], 1)
    lacking = np.isnan(offsets)
    offsets[lacking] = np.nan_to_num(nan_median(ratios[lacking], 1))
    return offsets[:, None]


def _common(values: Array) -> Array:
    """Pick the features seen in half the samples: rarer ones are seen when they happen to be high."""
    seen = (~np.isnan(values)).sum(axis=0)
    enough = np.sort(seen)[-min(LEAST_FEATURES, len(seen))]
    return seen >= min(seen.max() / 2, enough)


def _fit_median_ratio(values: Array, settings: Settings) -> State:
    """Anders & Huber 2010. The reference is refitted, since dim samples miss more features."""
    common, reference = _common(values), nan_mean(values, 0)
    for _ in range(2):
        offsets = _offsets(values, reference, common)
        reference = nan_mean(values - (offsets - offsets.mean()), 0)
    return {"reference": reference, "common": common}


def _fit_stable_ratio(values: Array, settings: Settings) -> State:
    """The median ratio over the features that vary least, found by least trimmed squares.

    Over all features, the median leans towards the side to which more of them change.
    """
    state = _fit_median_ratio(values, settings)
    common = state["common"]
    for _ in range(_TRIMMINGS):
        level = _by_quotient(values, state, settings)
        sd = nan_sd(level)
        if np.sum(common & ~np.isnan(sd)) < 2 * LEAST_FEATURES:
            break
        stable = common & (sd <= np.nanquantile(sd[common], _STABLE_SHARE))
        state = {"reference": nan_mean(level, 0), "common": stable}
    return state


def lopsidedness(values: Array) -> float:
    """Return how far the stable ratios lie from the median ratios, in standard errors of the latter."""
    values = values[np.ix_(spread_evenly(len(values), 100), spread_evenly(values.shape[1], 5000))]
    state = _fit_median_ratio(values, {})
    plain, stable = _offsets(values, **state), _offsets(values, **_fit_stable_ratio(values, {}))
    rest = (values - plain - state["reference"])[:, state["common"]]
    rest = rest[~np.isnan(rest)]
    error = 1.25 * robust_sd(rest) / np.sqrt(len(rest) / len(values)) if len(rest) else 0
    return float(np.std(plain - stable) / error) if error else 0.0


def _fit_pqn(values: Array, settings: Settings) -> State:
    """Dieterle et al. 2006: the reference is the median of the samples at equal totals."""
    totals = np.log2(np.maximum(np.nansum(np.exp2(values), axis=1, keepdims=True), 1e-300))
    reference = nan_median(values - totals + np.median(totals), 0)
    return {"reference": reference, "common": _common(values)}


def _by_quotient(values: Array, state: State, settings: Settings) -> Array:
    return values - _offsets(values, state["reference"], state["common"])


def _fit_median(values: Array, settings: Settings) -> State:
    return {"level": nan_mean(nan_median(values, 1), 0)}


def _by_median(values: Array, state: State, settings: Settings) -> Array:
    return values - nan_median(values, 1)[:, None] + state["level"]


def _fit_quantile(values: Array, settings: Settings) -> State:
    return {"reference": quantile_reference(values, max(values.shape[1], 2))}


def _by_quantile(values: Array, state: State, settings: Settings) -> Array:
    return np.array([to_quantiles(row, state["reference"]) for row in values]).reshape(values.shape)


def _by_loess(values: Array, state: State, settings: Settings) -> Array:
    """Take out the trend of the log ratio to the reference along it (Ballman et al. 2004)."""
    reference, result = state["reference"], _by_quotient(values, state, settings)
    for row in result:
        seen = np.flatnonzero(~np.isnan(row + reference))
        if len(seen) >= LEAST_FEATURES:
            used = seen[spread_evenly(len(seen), _LOESS_FEATURES)]
            trend = lowess(reference[used], row[used] - reference[used], settings["span"])
            row -= np.interp(np.where(np.isnan(reference), row, reference), *trend)
    return result


def _fuzzy_scores(values: Array, state: State, settings: Settings) -> Array:
    """Gene fuzzy scoring (Belorkar & Wong 2016), from each sample's own ranks.

    The top share of features scores 1, and the score falls evenly to 0 at the scored share.
    A missing feature ranks last.
    """
    size = values.shape[1]
    ranks = np.array(
        [
            to_quantiles(row, np.arange(size, dtype=float))
            for row in np.nan_to_num(values, nan=-1e300)
        ]
    )
    above = 1 - (ranks.reshape(values.shape) + 0.5) / size
    scores = (settings["scored_share"] - above) / (settings["scored_share"] - settings["top_share"])
    return np.where(np.isnan(values), 0, np.clip(scores, 0, 1))


METHODS = {
    "median_ratio": Learned(_fit_median_ratio, _by_quotient),
    "stable_ratio": Learned(_fit_stable_ratio, _by_quotient),
    "median": Learned(_fit_median, _by_median),
    "quantile": Learned(_fit_quantile, _by_quantile),
    "loess": Learned(_fit_median_ratio, _by_loess),
    "pqn": Learned(_fit_pqn, _by_quotient),
    "vsn": Learned(vsn.fit, vsn.apply),
    "gfs": Learned(learn_nothing, _fuzzy_scores),
    "none": IDENTITY,
}
