"""Whether a feature's absence depends on group or batch (Stanford 2015, section 4.3.1)."""

import numpy as np
from scipy.special import chdtrc, fdtrc

from massmark import Settings
from massmark.arrays import Array, benjamini_hochberg, group_means, nan_mean
from massmark.inference.differential import contrast_weights
from massmark.inference.exact import discrete_q, exact_test
from massmark.inference.gee import Gee, fit_gee
from massmark.inference.tables import Table, stack
from massmark.io.design import Design, codes

COLUMNS = (
    *("feature", "term", "contrast", "detected_compare", "detected_against"),
    *("log_odds", "se_robust", "se", "p", "q", "method"),
)

_MOST_BATCHES = 50


def missingness_table(
    features: list[str], missing: Array, design: Design, settings: Settings
) -> Table:
    """Test (samples, features) `missing` in each contrast, and then across the batches.

    A group or batch in which a feature is always or never missing has no finite log odds. GEE leaves
    such samples out, and a test that involves them is made another way, named in `method`.
    """
    batches = codes(design.batch)
    modelled = not design.confounded and 0 < batches.max() < _MOST_BATCHES
    factors = [design.level_codes, *[batches] * int(modelled)]
    used = _informative(missing, factors)
    if outcome := design.roles["outcome"]:
        tested = design.encode(outcome) * np.std(design.columns[outcome])
    else:
        tested = design.level_codes[:, None] == np.arange(1, len(design.levels))
    x = np.hstack(
        [
            np.ones((len(missing), 1)),
            tested,
            (batches[:, None] == np.arange(1, batches.max() * modelled + 1)),
        ]
    )
    fit = fit_gee(missing.T * 1.0, used.T, x, codes(design.subject))
    subjects = group_means(used * 1.0, codes(design.subject), len(set(design.subject))) > 0
    df = subjects.sum(axis=0) - 1 - tested.shape[1]
    varies = (missing.sum(axis=0) > 0) & (missing.sum(axis=0) < len(missing))
    parts = []
    for name, contrast in settings["contrasts"]:
        weights = np.zeros(x.shape[1])
        weights[1 : 1 + tested.shape[1]] = contrast_weights(design, contrast)
        levels = [np.array(design.group) == level for side in contrast.values() for level in side]
        finite = (
            np.all([used[rows].any(axis=0) for rows in levels], axis=0) & fit.converged & (df > 0)
        )
        cells = _contrast(
            missing, design, _sides(design, contrast), fit, weights, finite, df, settings["fdr"]
        )
        parts.append((features, "group", name, *cells[:2], *_unless_constant(varies, cells[2:])))
    if batches.max() > 0:
        finite = used.all(axis=0) & fit.converged & (df > 0) & modelled
        cells = _across_batches(missing, design, fit, 1 + tested.shape[1], finite, df, varies)
        parts.append((features, "batch", "", np.nan, np.nan, *_unless_constant(varies, cells)))
    return stack(COLUMNS, parts)


def _unless_constant(varies: Array, cells: list[Array]) -> list[Array]:
    *numbers, method = cells
    return [
        *(np.where(varies, each, np.nan) for each in numbers),
        np.where(varies, method, "no_variation"),
    ]


def _informative(missing: Array, factors: list[Array]) -> Array:
    """Mark the cells left once levels without both outcomes are dropped, over and over."""
    used = np.ones(missing.shape, bool)
    while True:
        before = used.sum()
        for levels in factors:
            for rows in (levels == level for level in np.unique(levels)):
                used[rows] &= (missing & used)[rows].any(axis=0) & (~missing & used)[rows].any(
                    axis=0
                )
        if used.sum() == before:
            return used


def _sides(design: Design, contrast: Settings) -> tuple[Array, Array]:
    """Mark the samples on each side. A continuous outcome is cut at its median."""
    if outcome := design.role("outcome"):
        above = np.array(outcome) > np.median(np.unique(outcome))
        return above, ~above
    return np.isin(design.group, contrast["compare"]), np.isin(design.group, contrast["against"])


def _contrast(
    missing: Array,
    design: Design,
    sides: tuple[Array, Array],
    fit: Gee,
    weights: Array,
    finite: Array,
    df: Array,
    fdr: float,
) -> list[Array]:
    rows = sides[0] | sides[1]
    detected = [1 - nan_mean(missing[side] * 1.0, 0) for side in sides]
    exact_p = exact_q = np.full(len(finite), np.nan)
    if all(side.any() for side in sides):
        exact_p, least = _exact(missing[rows], design.take(rows), sides[0][rows])
        exact_q = discrete_q(exact_p, least, fdr)
    variances = [each @ weights @ weights for each in (fit.robust, fit.corrected)]
    finite = finite & (variances[1] > 1e-10) & (variances[1] < 1e3)
    robust, se = (np.sqrt(np.where(finite, np.maximum(each, 0), np.nan)) for each in variances)
    estimate = np.where(finite, fit.estimate @ weights, np.nan)
    p = np.where(finite, fdtrc(1, np.maximum(df, 1), (estimate / se) ** 2), exact_p)
    candidates = missing[rows].any(axis=0) & ~missing[rows].all(axis=0)
    q = np.where(finite, benjamini_hochberg(np.where(candidates | finite, p, np.nan)), exact_q)
    return [*detected, estimate, robust, se, p, q, np.where(finite, "gee", "exact")]


def _exact(missing: Array, design: Design, side: Array) -> tuple[Array, Array]:
    """A specimen lacks a feature if most of its replicates do. Specimens are compared within their
    subject if paired, or else within their batch if they have only one."""
    units = design.units
    first = np.unique(units, return_index=True)[1]
    lacks = group_means(missing * 1.0, units, len(first)) > 0.5
    subjects, batches = codes(design.subject), codes(design.batch)
    nested = (batches == batches[first][units]).all() and not design.confounded
    paired = np.bincount(subjects[first])[subjects[first]] > 1
    strata = np.where(paired, -1 - subjects[first], batches[first] * nested)
    return exact_test(lacks, side[first], strata)


def _across_batches(
    missing: Array, design: Design, fit: Gee, first: int, finite: Array, df: Array, varies: Array
) -> list[Array]:
    estimate, covariance = fit.estimate[:, first:], fit.corrected[:, first:, first:]
    rank = max(estimate.shape[1], 1)
    finite = finite & (df > 2 * rank)  # a sandwich needs many more subjects than batches
    wald = np.einsum("fi,fij,fj->f", estimate, np.linalg.pinv(covariance, hermitian=True), estimate)
    p = np.where(
        finite,
        fdtrc(rank, np.maximum(df, 1), np.maximum(wald, 0) / rank),
        _score_test(missing, design),
    )
    nothing = np.full(len(p), np.nan)
    q = benjamini_hochberg(np.where(varies, p, np.nan))
    return [nothing, nothing, nothing, p, q, np.where(finite, "gee", "score")]


def _score_test(missing: Array, design: Design) -> Array:
    """Mantel's chi-square for batches, on each specimen's missing share there, within groups."""
    cells = codes(zip(design.units.tolist(), design.batch, strict=True))
    first = np.unique(cells, return_index=True)[1]
    shares, groups = group_means(missing * 1.0, cells, len(first)), codes(design.group)[first]
    batches = design.encode(design.roles["batch"])[first]
    shares, batches = (
        each - group_means(each, groups, groups.max() + 1)[groups] for each in (shares, batches)
    )
    basis, singular, _ = np.linalg.svd(batches, full_matrices=False)
    basis = basis[:, singular > 1e-8]
    total = np.sum(shares**2, axis=0) / max(len(first) - groups.max() - 1, 1)
    chi_square = np.sum((basis.T @ shares) ** 2, axis=0) / np.maximum(total, 1e-12)
    return chdtrc(basis.shape[1], chi_square) if basis.size else np.full(len(total), np.nan)
