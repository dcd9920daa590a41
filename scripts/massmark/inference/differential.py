"""Testing every feature in every contrast, and saying why where that cannot be done."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean
from massmark.inference import kernel
from massmark.inference.hypotheses import Test, contrast_test, estimable, omnibus_test
from massmark.inference.model import Model
from massmark.inference.moderation import fit_prior
from massmark.inference.reml import Fits, Reml
from massmark.io.design import Design, codes

TESTED = ("ok", "boundary")


@dataclass
class Analysis:
    """tests, status: by contrast. prior_df: of the moderation, by contrast, where there was any."""

    fits: Fits
    tests: dict[str, Test]
    status: dict[str, Array]
    omnibus: Test
    omnibus_status: Array
    prior_df: dict[str, float]


def contrast_weights(design: Design, contrast: dict[str, Any]) -> Array:
    """Return the weights of the tested coefficients: the mean of `compare` less that of `against`."""
    if design.roles["outcome"]:
        return np.ones(1)
    compare, against = (np.isin(design.levels, contrast[side]) for side in ("compare", "against"))
    return (compare / compare.sum() - against / against.sum())[1:]


def subjects_with_values(values: Array, design: Design, levels: list[str]) -> Array:
    """Count, for each feature, the subjects of these groups in which it was measured."""
    rows = np.flatnonzero(np.isin(design.group, levels))
    subjects = codes(design.subject[row] for row in rows)
    seen = np.zeros((subjects.max(initial=0) + 1, values.shape[1]), bool)
    for subject, row in zip(subjects, rows, strict=True):
        seen[subject] |= ~np.isnan(values[row])
    return seen.sum(axis=0)


def analyse(
    values: Array, design: Design, model: Model, settings: Settings, threads: int = 1
) -> Analysis:
    """Test (samples, features) values by the `inference` settings, with contrasts resolved.

    They may also hold `peptides`, each feature's number of them.
    """
    engine = Reml(model.nuisance, model.tested, list(model.random.values()), threads)
    fits = engine.fit(values)
    typical, unit_df = fits.unscaled, fits.df.astype(float)
    if model.random and fits.fitted.any():
        typical = engine.fit(values, np.median(fits.theta[fits.fitted], axis=0)).unscaled
    if model.unit:
        unit_df = engine.factor_df(values, list(model.random).index(model.unit))
    tests, status = {}, {}
    for name, contrast in settings["contrasts"]:
        weights = contrast_weights(design, contrast)
        sides = [
            subjects_with_values(values, design, contrast[side]) for side in ("compare", "against")
        ]
        enough = (np.minimum(*sides) >= settings["min_subjects"]) & ~(unit_df < 1)
        status[name] = _status(fits, estimable(fits, weights), enough, values)
        tests[name] = contrast_test(fits, weights, typical).only(np.isin(status[name], TESTED))
    omnibus = omnibus_test(fits, typical)
    counts = np.array([subjects_with_values(values, design, [level]) for level in design.levels])
    enough = (counts >= settings["min_subjects"]).sum(axis=0) >= (
        1 if design.roles["outcome"] else 2
    )
    determined = ~np.isnan(omnibus.rank) | ~fits.fitted
    omnibus_status = _status(fits, determined, enough & ~(unit_df < 1), values)
    omnibus = omnibus.only(np.isin(omnibus_status, TESTED))
    analysis = Analysis(fits, tests, status, omnibus, omnibus_status, {})
    if settings["moderate"]:
        _moderate(
            analysis, (nan_mean(values, 0), settings.get("peptides")), unit_df, bool(model.random)
        )
    if settings.get("groups") == "contrast":
        for name, contrast in settings["contrasts"]:
            rows = np.isin(design.group, contrast["compare"] + contrast["against"])
            alone = settings | {"groups": "all", "contrasts": [(name, contrast)]}
            own = analyse(np.where(rows[:, None], values, np.nan), design, model, alone, threads)
            analysis.tests[name], analysis.status[name] = own.tests[name], own.status[name]
    return analysis


def _status(fits: Fits, determined: Array, enough: Array, values: Array) -> Array:
    reasons = {
        "no_values": np.isnan(values).all(axis=0),
        "failed": fits.state == kernel.FAILED,
        "not_estimable": ~determined,
        "too_few_values": ~enough | (fits.state == kernel.TOO_FEW),
        "constant": fits.state == kernel.CONSTANT,
        "boundary": fits.at_boundary,
    }
    return np.select(list(reasons.values()), list(reasons), "ok")


def _moderate(
    analysis: Analysis, trends: tuple[Array, Array | None], unit_df: Array, is_mixed: bool
) -> None:
    """Shrink each test's error variance towards that of features of like intensity and peptide count.

    In a mixed model that is the variance between subjects, not the residual's, and it counts for
    no more degrees of freedom than there are subjects to give.
    """
    fits = analysis.fits

    def moderated(name: str, test: Test) -> Test:
        variance = test.variance if is_mixed else fits.variance
        own = np.where(np.isnan(variance), np.nan, test.df if is_mixed else fits.df)
        prior, df = fit_prior(variance, own, *trends), np.minimum(own, unit_df)
        if prior is None:
            return test
        analysis.prior_df[name] = prior.df
        total = np.minimum(df + prior.df, np.nansum(df))
        return test.with_variance(prior.posterior(test.variance, df), total)

    analysis.omnibus = moderated("", analysis.omnibus)
    analysis.tests = {name: moderated(name, test) for name, test in analysis.tests.items()}
    analysis.prior_df.pop("", None)
