"""The tests again, on imputed values."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from massmark import Settings
from massmark.arrays import Array
from massmark.inference.differential import Analysis, analyse, subjects_with_values
from massmark.inference.hypotheses import Test
from massmark.inference.model import Model
from massmark.io.design import Design
from massmark.matrix import chained, impute

_MOST_DF = 1e7


def analyse_imputed(
    values: Array, design: Design, model: Model, settings: Settings, threads: int = 1
) -> Analysis:
    """Impute by `settings['impute']` and test. Chained imputations are pooled by Rubin's rules."""
    chosen = settings["impute"]
    seen = subjects_with_values(values, design, design.levels)
    too_few = (seen > 0) & (seen < settings["min_subjects"])
    values = np.where(too_few, np.nan, values)
    if chosen["method"] == "chained":
        shared, units = np.hstack([model.nuisance, model.tested]), design.units
        draws = chained.draw_imputations(values, shared, units if model.unit else None, chosen)
        analysis = pool([analyse(each, design, model, settings, threads) for each in draws])
    else:
        method = impute.METHODS[chosen["method"]]
        complete = method.apply(values, method.fit(values, chosen), chosen)
        analysis = analyse(complete, design, model, settings, threads)
    analysis.status = {
        name: np.where(too_few, "too_few_values", s) for name, s in analysis.status.items()
    }
    analysis.omnibus_status = np.where(too_few, "too_few_values", analysis.omnibus_status)
    return analysis


def pool(analyses: list[Analysis]) -> Analysis:
    """Join the analyses of several imputations. The fits, and so the variances, are the first's."""

    def status(each: list[Array], test: Test) -> Array:
        untested = ~np.isin(each, ("ok", "boundary"))
        return np.array(each)[untested.argmax(axis=0), np.arange(len(test.f))]

    first = analyses[0]
    tests = {name: rubin([each.tests[name] for each in analyses]) for name in first.tests}
    omnibus = _pool_f([each.omnibus for each in analyses])
    return replace(
        first,
        tests=tests,
        status={
            name: status([each.status[name] for each in analyses], tests[name]) for name in tests
        },
        omnibus=omnibus,
        omnibus_status=status([each.omnibus_status for each in analyses], omnibus),
    )


def rubin(tests: list[Test]) -> Test:
    """Rubin's rules, with the degrees of freedom of Barnard & Rubin 1999."""
    estimates, m = np.array([test.estimate for test in tests]), len(tests)
    between = (1 + 1 / m) * estimates.var(axis=0, ddof=1)
    total = np.mean([test.se**2 for test in tests], axis=0) + between
    lost, complete = between / total, np.mean([test.df for test in tests], axis=0)
    observed = (complete + 1) / (complete + 3) * complete * (1 - lost)
    df = np.where(lost > 1e-12, 1 / (lost**2 / (m - 1) + 1 / observed), complete)
    estimate = estimates.mean(axis=0)
    return replace(tests[0], f=estimate**2 / total, df=df, estimate=estimate, se=np.sqrt(total))


def _pool_f(tests: list[Test]) -> Test:
    """The D2 statistic of Li et al. 1991, from the chi-squares that have each test's p-value."""
    rank, m = tests[0].rank, len(tests)
    chi_squares = np.array([chdtri(rank, np.maximum(t.p, 1e-300)) for t in tests])
    increase = (1 + 1 / m) * np.sqrt(chi_squares).var(axis=0, ddof=1)
    f = np.maximum(chi_squares.mean(axis=0) / rank - (m + 1) / (m - 1) * increase, 0) / (
        1 + increase
    )
    df = np.minimum(
        rank ** (-3 / m) * (m - 1) * (1 + 1 / np.maximum(increase, 1e-9)) ** 2, _MOST_DF
    )
    agreed = increase < 1e-12  # as for a feature without gaps
    return replace(
        tests[0], f=np.where(agreed, tests[0].f, f), df=np.where(agreed, tests[0].df, df)
    )
