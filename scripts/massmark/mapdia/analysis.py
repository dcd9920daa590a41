"""From a table's finest rows to each protein's probability of differing."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import expit

from massmark import Settings
from massmark.arrays import Array, group_means, nan_mean
from massmark.io.design import Design, codes
from massmark.io.features import FeatureMatrix
from massmark.io.sets import find_members
from massmark.io.small import read_rows
from massmark.job import progress
from massmark.mapdia.model import bayesian_fdr, log_marginal, posterior_log_odds, variance_prior
from massmark.mapdia.selection import select_fragments
from massmark.matrix.prepare import Preparation, resolve

COLUMNS = (
    *("feature", "contrast", "peptides", "fragments", "log2_fc"),
    *("log_odds", "probability", "bfdr", "status"),
)


def analyse_fragments(
    raw: FeatureMatrix, usable: Array, design: Design, settings: Settings
) -> Iterator[dict[str, Any]]:
    """Yield the rows of mapdia.tsv. `settings` are `mapdia`, with `matrix` and the `contrasts`."""
    features, rows = raw.features, usable & design.testable
    names = features.get("protein", features["feature"])
    own = [
        i
        for i, name in enumerate(names)
        if name and not ("shared" in features and features["shared"][i])
    ]
    protein = codes(names[i] for i in own)
    peptide = codes((names[i], features.get("peptide", features["feature"])[i]) for i in own)
    y, design = _specimens(raw.values[rows][:, own], design.take(rows), settings["matrix"])
    if settings["min_fragments"] == "auto":
        settings = settings | {"min_fragments": 2 if any(features.get("fragment", [])) else 1}
    members = np.split(np.argsort(protein, kind="stable"), np.cumsum(np.bincount(protein))[:-1])
    for each in progress(members, len(members), "selecting fragments"):
        y[:, each] = select_fragments(y[:, each], codes(peptide[each].tolist()), settings)
    first = [own[each[0]] for each in members]
    described = {"feature": [names[i] for i in first]}
    described |= {"gene": [features["gene"][i] for i in first]} if "gene" in features else {}
    edges = _edges(settings["network"], described)
    owner = protein[np.unique(peptide, return_index=True)[1]]
    for name, contrast in settings["contrasts"]:
        factors, effects, fragments = _peptide_evidence(y, peptide, design, contrast, settings)
        counts = np.bincount(owner, fragments > 0).astype(int)
        tested, (odds, bfdr) = counts > 0, np.full((2, len(counts)), np.nan)
        inside = (np.cumsum(tested) - 1)[edges[tested[edges].all(axis=1)]]
        odds[tested] = posterior_log_odds(np.bincount(owner, factors)[tested], inside)
        bfdr[tested] = bayesian_fdr(odds[tested])
        effect = group_means(effects[:, None], owner, len(counts))[:, 0]
        numbers = (
            counts,
            np.bincount(owner, fragments).astype(int),
            effect,
            odds,
            expit(odds),
            bfdr,
        )
        for feature, *cells in zip(described["feature"], *numbers, strict=True):
            status = "ok" if cells[0] else "too_few_values"
            yield dict(zip(COLUMNS, (feature, name, *cells, status), strict=True))


def _specimens(values: Array, design: Design, matrix: Settings) -> tuple[Array, Design]:
    """Normalise, centre each fragment within each batch, and average the replicates."""
    chosen = resolve(values, True, matrix)[0]
    y = Preparation.fit(values, design, chosen).apply(values, design)
    batches = codes(design.batch) * (not design.confounded)
    y = y - group_means(y, batches, batches.max() + 1)[batches]
    first = np.unique(design.units, return_index=True)[1]
    return group_means(y, design.units, len(first)), design.take(first)


def _peptide_evidence(
    y: Array, peptide: Array, design: Design, contrast: Settings, settings: Settings
) -> tuple[Array, Array, Array]:
    """Return each peptide's log Bayes factor, its effect, and the number of fragments used."""
    subjects, sides = codes(design.subject), []
    for side in ("compare", "against"):
        rows = np.isin(design.group, contrast[side])
        sides.append(group_means(y[rows], subjects[rows], subjects.max() + 1))
    paired = np.sum(~np.isnan(sides[0] + sides[1])) > 0.25 * np.sum(~np.isnan(sides))
    centre = nan_mean(np.vstack(sides), 0)
    sides = [sides[0] - sides[1]] if paired else [each - centre for each in sides]
    used = (
        np.min([np.sum(~np.isnan(each), axis=0) for each in sides], axis=0)
        >= settings["min_subjects"]
    )

    def totals(values: Array) -> Array:
        return np.bincount(peptide, np.nansum(values, axis=0) * used)

    parts = [(totals(~np.isnan(each)), totals(each)) for each in sides]
    (n, total), squares = np.sum(parts, axis=0), totals(np.vstack(sides) ** 2)
    a, b = variance_prior(
        (squares / np.maximum(n - (not paired), 1))[n > 0] if n.any() else np.ones(1)
    )
    null = log_marginal(n, squares, [] if paired else [(n, total)], a, b)
    means = [own / np.where(count > 0, count, np.nan) for count, own in parts]
    effects = means[0] if paired else means[0] - means[1]
    return log_marginal(n, squares, parts, a, b) - null, effects, np.bincount(peptide, used)


def _edges(path: str | None, described: dict[str, list[str]]) -> Array:
    pairs = [cells[:2] for cells in read_rows(path)] if path else []
    places = (
        find_members({name for pair in pairs for name in pair}, described, path) if path else {}
    )
    found = {
        (min(i, j), max(i, j))
        for a, b in pairs
        for i in places.get(a, [])
        for j in places.get(b, [])
    }
    return np.array(sorted(pair for pair in found if pair[0] != pair[1]), np.intp).reshape(-1, 2)
