"""The report's checks of the models: variance components, random structures and missing values."""

from collections import Counter

import numpy as np

from massmark.arrays import nan_mean, spread_evenly
from massmark.report import charts
from massmark.report.charts import data, number, tips
from massmark.report.outcome import Outcome, Records
from massmark.report.parts import Figure, Section, Table


def diagnostics_section(outcome: Outcome) -> Section | None:
    figures = [*_variance(outcome), *_missingness(outcome), *_imputed(outcome)]
    tables = _structures(outcome.structures)
    return Section("Variation and missing values", [], figures, tables) if figures else None


def _variance(outcome: Outcome) -> list[Figure]:
    names = list(dict.fromkeys(record["component"] for record in outcome.variance))
    variances = np.array([record["variance"] for record in outcome.variance], float)
    if len(names) < 2 or np.isnan(variances).all():
        return []
    variances = variances.reshape(len(names), -1)
    variances = variances[:, ~np.isnan(variances).any(axis=0)]
    spec = charts.boxes(
        dict(zip(names, variances / variances.sum(axis=0), strict=True)),
        "share of a feature's variance",
    )
    caption = "Over all features: the median, the middle half, and the 5th to the 95th percentile."
    return [Figure("variance_components", "Variance components", caption, spec)]


def _structures(records: Records) -> list[Table]:
    names = list(dict.fromkeys(record["random"] for record in records))
    if len(names) < 2:
        return []
    wins = []
    for criterion in ("aic", "bic"):
        values = np.array([record[criterion] for record in records], float).reshape(len(names), -1)
        wins.append(Counter(values[:, ~np.isnan(values).any(axis=0)].argmin(axis=0).tolist()))
    rows = [[name, *(each[place] for each in wins)] for place, name in enumerate(names)]
    caption = "For how many features each is best. The tests always keep every level of the design."
    return [Table("Random structures", caption, ["Random intercepts", "By AIC", "By BIC"], rows)]


def _missingness(outcome: Outcome) -> list[Figure]:
    rows, matrix = outcome.usable & ~outcome.design.is_qc, outcome.matrix
    missing = nan_mean((np.isnan(matrix.values[rows]) | matrix.filled[rows]) * 1.0, 0)
    if not missing.any():
        return []
    shown = spread_evenly(len(missing), charts.MOST_POINTS)
    level = nan_mean(matrix.values[rows], 0)
    source = data(
        feature=np.array(matrix.features["feature"])[shown],
        level=level[shown],
        missing=missing[shown],
    )
    spec = charts.points(
        source,
        x=number("level", f"mean {outcome.value_name}"),
        y=number("missing", "share of samples without it", zero=True),
        tooltip=tips("feature", "level", "missing"),
    )
    caption = (
        "If weak features are missing more often, the gaps are values under the detection limit."
    )
    return [Figure("missing_by_intensity", "Missing values against intensity", caption, spec)]


def _imputed(outcome: Outcome) -> list[Figure]:
    both = [
        row for row in outcome.candidates if None not in (row["log2_fc"], row["imputed_log2_fc"])
    ]
    both = [row for row in both if row["log2_fc"] != row["imputed_log2_fc"]][: charts.MOST_POINTS]
    if not both:
        return []
    columns = {
        name: [row[name] for row in both]
        for name in ("feature", "log2_fc", "imputed_log2_fc", "detected_share")
    }
    ends = [min(columns["log2_fc"]), max(columns["log2_fc"])]
    x = number("log2_fc", f"{outcome.effect_name}, observed values")
    y = number("imputed_log2_fc", "after imputation")
    shade = number("detected_share", "detected share", scheme="viridis", domain=[0, 1])
    spec = charts.layers(
        charts.line(data(log2_fc=ends, imputed_log2_fc=ends), charts.GREY, x=x, y=y),
        charts.points(data(**columns), x=x, y=y, color=shade, tooltip=tips(*columns)),
    )
    caption = f"Imputed by the method {outcome.settings['matrix']['impute']['method']}."
    return [Figure("imputed_effects", "Effects with and without imputation", caption, spec)]
