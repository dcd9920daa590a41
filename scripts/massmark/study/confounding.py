"""Refusing a design in which the tested effect cannot be told from a batch or a covariate."""

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError, listing
from massmark.io.design import Design


def check_confounding(design: Design, path: str) -> bool:
    """Return whether the group is confounded with the batch, which the config must accept."""
    study = design.take(design.testable)
    roles = design.roles
    tested = roles["outcome"] or roles["group"]
    effect = study.encode(tested)
    adjusted = np.ones((len(study.samples), 1))
    confounded = False
    if roles["batch"] and effect.size:
        with_batch = np.hstack([adjusted, study.encode(roles["batch"])])
        confounded = _absorbs(with_batch, effect)
        if confounded and not roles["accept_confounding"]:
            raise InputError(
                f"{path}: '{tested}' is confounded with '{roles['batch']}'{_example(study)}, so no "
                "analysis can tell their effects apart. Measure groups together in batches. To go "
                "on regardless, set design.accept_confounding: true."
            )
        adjusted = adjusted if confounded else with_batch
    for name in roles["covariates"]:
        adjusted = np.hstack([adjusted, study.encode(name)])
        if effect.size and _absorbs(adjusted, effect):
            raise InputError(
                f"{path}: '{tested}' is confounded with the covariate '{name}', given the batch "
                "and the covariates before it. Remove it from design.covariates."
            )
    return confounded


def _absorbs(nuisance: Array, effect: Array) -> bool:
    """Tell whether some contrast of the effect lies in the span of the nuisance columns."""
    rest = effect - nuisance @ np.linalg.lstsq(nuisance, effect, rcond=1e-10)[0]
    return bool(np.linalg.eigvalsh(rest.T @ rest)[0] < 1e-9)


def _example(study: Design) -> str:
    """Name the groups that no chain of shared batches links to the first."""
    if study.roles["outcome"]:
        return ""
    pairs = set(zip(study.group, study.batch, strict=True))
    levels = [level for level in study.levels if level in study.group]
    linked = set(levels[:1])
    for _ in levels:
        batches = {batch for group, batch in pairs if group in linked}
        linked = {group for group, batch in pairs if batch in batches}
    apart = [level for level in levels if level not in linked]
    return f": no batch of {listing(apart)} holds {listing(sorted(linked))}"
