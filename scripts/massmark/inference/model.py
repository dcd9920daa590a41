"""The model that a design implies."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from massmark.arrays import Array
from massmark.io.design import Design, codes


@dataclass
class Model:
    """nuisance: (samples, a) with the constant. tested: (samples, m). random: each factor's codes.

    The tested columns are the indicators of all levels but the reference, or else the outcome.
    unit: the random factor whose levels are independent evidence, if rows are not.
    """

    nuisance: Array
    tested: Array
    random: dict[str, Array]
    unit: str | None
    formula: str

    def adjusted_for(self, factors: Array) -> "Model":
        """Return the model with (samples, k) estimated factors as further covariates."""
        fixed, bar, rest = self.formula.partition(" + (")
        names = "".join(f" + W{number + 1}" for number in range(factors.shape[1]))
        nuisance = np.hstack([self.nuisance, factors])
        return replace(self, nuisance=nuisance, formula=fixed + names + bar + rest)


def build_model(design: Design) -> Model:
    """Return the model of a design that holds only the samples to test."""
    roles = design.roles
    tested_name = roles["outcome"] or roles["group"]
    if terms := roles.get("terms"):
        fixed = [term for term in terms["fixed"] if term != [tested_name]]
        random = {
            ":".join(term): codes(zip(*(design.columns[name] for name in term), strict=True))
            for term in terms["random"]
        }
    else:
        adjusted = [roles["outcome"] and roles["group"], not design.confounded and roles["batch"]]
        fixed = [[name] for name in dict.fromkeys(filter(None, [*adjusted, *roles["covariates"]]))]
        random = design.nesting()
        if design.confounded and _batches_can_be_random(design, random):
            random = {roles["batch"]: codes(design.batch)} | random
    interacting = {name for term in fixed if len(term) > 1 for name in term}
    columns = [_term(design, term, interacting, tested_name) for term in fixed]
    shown = [":".join(term) for term, block in zip(fixed, columns, strict=True) if block.shape[1]]
    nested = {} if terms else _nested_names(design)
    intercepts = [f"(1 | {nested.get(name, name)})" for name in random]
    formula = " + ".join([f"~ {tested_name}", *shown, *intercepts])
    nuisance = np.hstack([np.ones((len(design.samples), 1)), *columns])
    return Model(nuisance, _tested(design), random, _unit(design, random), formula)


def _nested_names(design: Design) -> dict[str, str]:
    """Spell each replicate level as lme4 does, with the levels that hold it."""
    outer = [name for name in design.nesting() if name not in design.roles["replicates"]][-1:]
    path = outer + design.roles["replicates"]
    return {name: ":".join(path[: depth + 1]) for depth, name in enumerate(path)}


def _tested(design: Design) -> Array:
    if design.roles["outcome"]:
        return _centred(design, design.roles["outcome"])
    return (design.level_codes[:, None] == np.arange(1, len(design.levels))).astype(float)


def _centred(design: Design, name: str) -> Array:
    values = np.array(design.columns[name], float)
    return (values - values.mean())[:, None]


def _term(design: Design, term: list[str], interacting: set[str], tested_name: str) -> Array:
    """Factors in an interaction sum to zero, so that the tested effect is their average's."""

    def columns(name: str) -> Array:
        if name == tested_name:
            return _tested(design)
        if design.is_numeric(name):
            return _centred(design, name)
        indicators = design.encode(name)
        return indicators - (name in interacting) * (indicators.sum(axis=1, keepdims=True) == 0)

    def product(left: Array, right: Array) -> Array:
        return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)

    return reduce(product, map(columns, term))


def _batches_can_be_random(design: Design, random: dict[str, Array]) -> bool:
    """Several batches to a group, with several subjects in them, show how much batches vary."""
    batches = len(set(design.batch))
    coarsest = min((int(each.max()) + 1 for each in random.values()), default=len(design.samples))
    return len(set(design.group)) + 1 < batches < coarsest


def _unit(design: Design, random: dict[str, Array]) -> str | None:
    units = design.units
    return next((name for name, each in random.items() if np.array_equal(each, units)), None)
