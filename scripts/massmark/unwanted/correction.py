"""A correction as learned from some samples, which can be applied to others."""

from dataclasses import dataclass

import numpy as np

from massmark import Settings
from massmark.arrays import Array, group_means, nan_mean
from massmark.errors import InputError, listing
from massmark.inference.model import build_model
from massmark.io.design import Design, codes
from massmark.numeric.components import left_vectors
from massmark.unwanted import components, ruv, sva
from massmark.unwanted.combat import fit_combat
from massmark.unwanted.linear import regress, regress_replicated
from massmark.unwanted.problem import Factors, Finder, Problem

FINDERS: dict[str, Finder] = {
    "sva": sva.surrogate_variables,
    "ruv_2": ruv.ruv_2,
    "ruv_rep": ruv.ruv_rep,
    "ruv_iii": ruv.ruv_iii,
    "batch_pcs": components.batch_components,
}

_MOST_MISSING = 0.5
_MOST_PAIRED = 600


@dataclass
class Correction:
    """mean, weights: (features,). loadings: (k, features). shifts, stretches: (batches, features)."""

    mean: Array
    weights: Array
    loadings: Array
    batches: list[str]
    shifts: Array
    stretches: Array

    def centred(self, values: Array, batches: list[str], expected: Array | float = 0.0) -> Array:
        """Take out the mean, `expected` and the batch. A batch that was never seen stays as it is."""
        places = {name: place for place, name in enumerate(self.batches)}
        rows = [places.get(name, -1) for name in batches]
        shifts = np.vstack([self.shifts, np.zeros(len(self.mean))])[rows]
        stretches = np.vstack([self.stretches, np.ones(len(self.mean))])[rows]
        return (values - self.mean - expected - shifts) / stretches

    def score(self, centred: Array) -> Array:
        """Return each sample's factors, from the features that it has, and without its group."""
        scores, weighted = (
            np.zeros((len(centred), len(self.loadings))),
            self.loadings * self.weights,
        )
        for row, values in enumerate(centred * self.weights if len(self.loadings) else []):
            seen = ~np.isnan(values)
            own = weighted[:, seen]
            scores[row] = np.linalg.pinv(own @ own.T, 1e-10, hermitian=True) @ own @ values[seen]
        return scores

    def apply(self, values: Array, batches: list[str]) -> Array:
        centred = self.centred(values, batches)
        return self.mean + centred - self.score(centred) @ self.loadings


def fit_correction(
    values: Array, design: Design, features: list[str], settings: Settings
) -> tuple[Correction, Array, Array]:
    """Learn from the testable samples and the pooled QC, by the `unwanted` settings.

    Also return the (samples, k) factors, and the corrected values. Their effects are estimated beside
    the group's, which protects it: the corrected values are for plots and export, never for tests.
    """
    rows = design.testable
    study, own = design.take(rows), values[rows]
    model = build_model(study)
    names = list(dict.fromkeys(study.batch)) if not design.confounded else []
    batches = codes(study.batch) * bool(names)
    others = [
        study.encode(name) for name in study.roles["covariates"] if name != study.roles["batch"]
    ]
    protected = np.hstack([model.tested, *others])
    expected, size = np.zeros(values.shape), values.shape[1]
    if settings["method"] == "combat":
        mean, effects, shifts, stretches = fit_combat(own, batches, protected)
        expected[rows] = protected @ effects
        offset = expected[rows].mean(
            axis=0
        )  # so that a sample of unknown group is taken as average
        expected[rows] -= offset
        found = Factors(np.empty((len(own), 0)), np.zeros(size))
        correction = Correction(
            mean + offset, found.weights, np.empty((0, size)), names, shifts, stretches
        )
    else:
        found = _find(values, design, model.nuisance, model.tested, features, settings)
        member = (batches[:, None] == np.arange(batches.max() + 1)) * 1.0
        member -= member.mean(axis=0)
        regressors = np.hstack([found.scores, member, protected, np.ones((len(own), 1))])
        mean, k = nan_mean(own, 0), found.scores.shape[1]
        coefficients = regress_replicated(own - mean, regressors, study.units)
        # With hardly more values than coefficients, a feature's own fit is mostly noise.
        coefficients *= (~np.isnan(own)).sum(axis=0) > k + protected.shape[1] + 2
        by_batch = coefficients[k : k + member.shape[1]]
        shifts = by_batch - np.bincount(batches) / len(batches) @ by_batch
        correction = Correction(
            mean, found.weights, coefficients[:k], names, shifts, np.ones_like(shifts)
        )
    centred = correction.centred(values, design.batch, expected)
    scores = np.zeros((len(values), len(correction.loadings)))
    scores[rows], scores[~rows] = found.scores, correction.score(centred[~rows])
    return correction, scores, correction.mean + expected + centred - scores @ correction.loadings


def _find(
    values: Array,
    design: Design,
    nuisance: Array,
    tested: Array,
    features: list[str],
    settings: Settings,
) -> Factors:
    """Find the factors in the features that are mostly observed, at mean 0 and SD 1."""
    study, own = design.take(design.testable), values[design.testable]
    usable = (np.isnan(own).mean(axis=0) <= _MOST_MISSING) & (
        np.fmax.reduce(own) > np.fmin.reduce(own)
    )
    weights = np.zeros(len(usable))
    if usable.sum() < 4:
        return Factors(np.empty((len(own), 0)), weights)
    subjects = codes(study.subject)
    if 2 * (subjects.max() + 1) <= min(study.units.max() + 1, _MOST_PAIRED):  # a paired design
        nuisance = np.hstack([nuisance, subjects[:, None] == np.arange(1, subjects.max() + 1)])
    pools, kinds = values[design.is_qc][:, usable], codes(design.take(design.is_qc).group)
    problem = Problem(
        values=_filled(own[:, usable], np.hstack([nuisance, tested]), study.units, 0),
        nuisance=nuisance,
        tested=tested,
        levels=list(study.nesting().values()),
        units=study.units,
        batches=codes(study.batch),
        pools=np.nan_to_num(pools - group_means(pools, kinds, kinds.max(initial=0) + 1)[kinds]),
        controls=_controls(features, usable, settings.get("controls")),
    )
    found = FINDERS[settings["method"]](problem, settings)
    if (rank := found.scores.shape[1]) and np.isnan(own[:, usable]).any():
        problem.values = _filled(own[:, usable], problem.known, problem.units, rank)
        found = FINDERS[settings["method"]](problem, settings | {"factors": rank})
    weights[usable] = found.weights
    scores = found.scores - found.scores.mean(axis=0)
    return Factors(scores / np.maximum(scores.std(axis=0), 1e-12), weights)


def _filled(values: Array, known: Array, units: Array, rank: int) -> Array:
    """Centre the values. A gap takes what the model, `rank` components and its replicates expect."""
    values = values - nan_mean(values, 0)
    gaps = np.isnan(values)
    if gaps.any():
        fitted, shared = known @ regress(values, known), np.zeros(values.shape)
        for _ in range(4 if rank else 1):
            own = np.nan_to_num(group_means(values - fitted - shared, units, int(units.max()) + 1))
            rest = np.where(gaps, shared + own[units], values - fitted)
            scores = left_vectors(rest, rank)[0]
            shared = scores @ (scores.T @ rest)
        values = fitted + rest
    return values - values.mean(axis=0)


def _controls(features: list[str], usable: Array, wanted: list[str] | None) -> Array | None:
    if not wanted:
        return None
    controls = np.isin(features, wanted)[usable]
    if controls.sum() < 2:
        raise InputError(
            f"unwanted.controls: under two of them ({listing(wanted, 4)}) are features that half the "
            f"samples have. Spell them as features.tsv does, such as '{features[0]}'."
        )
    return controls
