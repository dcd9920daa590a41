"""Power, sample size and the best split of replicates, under control of the FDR (ch. 9)."""

from itertools import product
from typing import Any

import numpy as np
from scipy import stats

from massmark import Settings
from massmark.errors import InputError
from massmark.io.small import heading_of, numbers_of, read_columns

Variances = tuple[float, float, float]
"""Between subjects, preparations and injections, of log2 values."""

LEVELS = ("subject", "preparation", "injection")
SIZES = ("log2_fc", "preparations", "injections", "subjects", "cost", "cheapest")
CURVES = ("log2_fc", "subjects", "power")

_MOST_SUBJECTS, _MOST_REPLICATES = 100_000, 4


def variances_of(settings: Settings) -> Variances:
    """Take a pilot's median components, from the outermost in. A given variance replaces the pilot's."""
    found = [0.0, 0.0, 0.0]
    if path := settings["pilot"]:
        columns = read_columns(path)
        names = np.array(columns[heading_of(columns, "component", path)])
        values = np.array(numbers_of(columns, [heading_of(columns, "variance", path)], path)[0])
        medians = [
            float(np.median(values[(names == name) & (values >= 0)]))
            for name in dict.fromkeys(names)
        ]
        found = [medians[0], sum(medians[1:-1]), medians[-1] * (len(medians) > 1)]
    given = (settings[f"{level}_variance"] for level in LEVELS)
    subject, preparation, injection = (
        b if a is None else a for a, b in zip(given, found, strict=True)
    )
    if not subject + preparation + injection > 0:
        raise InputError(
            "planning.power needs some variance. Check its pilot, or set subject_variance."
        )
    return subject, preparation, injection


def power(
    effect: float,
    variances: Variances,
    subjects: int,
    preparations: int,
    injections: int,
    alpha: float,
) -> float:
    """Of the two-sided test between two groups of `subjects` each, which has their degrees of freedom."""
    variance = np.dot(variances, [1, 1 / preparations, 1 / preparations / injections])
    df, shift = 2 * subjects - 2, min(abs(effect) / np.sqrt(2 * variance / subjects), 1e3)
    critical = stats.t.isf(alpha / 2, df)
    return float(
        stats.nct.sf(critical, df, shift) + np.nan_to_num(stats.nct.sf(critical, df, -shift))
    )


def level_for(average_power: float, settings: Settings) -> float:
    """Equation 7: the level of each test at which the FDR holds."""
    q, share = settings["fdr"], settings["changed_share"]
    return float(average_power * q / (1 + (1 - q) * (1 - share) / share))


def subjects_needed(
    effect: float, variances: Variances, replicates: tuple[int, int], settings: Settings
) -> int | None:
    low, high, alpha = 1, _MOST_SUBJECTS, level_for(settings["target"], settings)
    while high - low > 1:
        middle = (low + high) // 2
        enough = power(effect, variances, middle, *replicates, alpha) >= settings["target"]
        low, high = (low, middle) if enough else (middle, high)
    return high if high < _MOST_SUBJECTS else None


def plan_sizes(settings: Settings) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the size and cost of every split of replicates, and the power curve of the cheapest."""
    variances, costs = variances_of(settings), [settings[f"{level}_cost"] for level in LEVELS]
    sizes, curves = [], []
    for effect in settings["log2_fc"]:
        rows: list[dict[str, Any]] = []
        for b, c in product(range(1, _MOST_REPLICATES + 1), repeat=2):
            needed = subjects_needed(effect, variances, (b, c), settings)
            cost = 2 * needed * float(np.dot(costs, [1, b, b * c])) if needed else None
            rows.append(dict(zip(SIZES, (effect, b, c, needed, cost, "no"), strict=True)))
        sizes += rows
        if best := min(
            (row for row in rows if row["subjects"]), key=lambda row: row["cost"], default=None
        ):
            best["cheapest"] = "yes"
            for subjects in np.unique(np.linspace(2, 2 * best["subjects"], 30).astype(int)):
                average = 1.0
                for _ in range(
                    20
                ):  # the level depends on the power, and falls to their fixed point
                    alpha = max(level_for(average, settings), 1e-12)
                    average = power(
                        effect, variances, subjects, best["preparations"], best["injections"], alpha
                    )
                curves.append(dict(zip(CURVES, (effect, subjects, average), strict=True)))
    return sizes, curves
