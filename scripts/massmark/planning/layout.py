"""Simulated power of a plate layout, under a mixed model with random plates (ch. 1)."""

from typing import Any

import numpy as np
from scipy.special import stdtr

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.inference.hypotheses import contrast_test
from massmark.inference.reml import Reml
from massmark.io.design import codes
from massmark.io.small import levels_of, read_columns

COLUMNS = ("plate_sd_log2", "log2_fc", "power")


def read_layout(path: str, settings: Settings) -> tuple[Array, Array]:
    """Return which subjects are not in the first group, and their plates. A subject counts once."""
    columns = read_columns(path)
    groups, plates = (levels_of(columns, settings[key], path) for key in ("group", "plate"))
    subjects = {name.casefold(): cells for name, cells in columns.items()}.get(
        "subject", [""] * len(groups)
    )
    rows = {
        subject or row: (group, plate)
        for row, (subject, group, plate) in enumerate(zip(subjects, groups, plates, strict=True))
        if group.upper() != "QC"
    }
    coded = codes(group for group, _ in rows.values())
    if len(set(coded)) != 2 or len(rows) < 4:
        raise InputError(
            f"{path}: '{settings['group']}' must hold two groups besides QC, with four subjects or more."
        )
    return coded * 1.0, codes(plate for _, plate in rows.values())


def simulate_power(cases: Array, plates: Array, settings: Settings) -> list[dict[str, Any]]:
    """An effect moves only the estimate, so one fit of each simulated study serves every size."""
    rng, count, rows = np.random.default_rng(settings["seed"]), settings["simulations"], []
    random = [plates] if 0 < plates.max() < len(plates) - 1 else []
    engine = Reml(np.ones((len(cases), 1)), cases[:, None], random, 1)
    errors, shifts = (
        rng.normal(0, settings["sd_log2"], (len(cases), count)),
        rng.normal(size=(plates.max() + 1, count)),
    )
    for sd in settings["plate_sd_log2"]:
        fits = engine.fit(errors + sd * shifts[plates])
        test = contrast_test(fits, np.ones(1), fits.unscaled)
        for effect in np.linspace(0, settings["max_log2_fc"], 16):
            p = 2 * stdtr(test.df, -np.abs(test.estimate + effect) / test.se)
            rows.append(
                dict(zip(COLUMNS, (sd, effect, np.mean(p < settings["level"])), strict=True))
            )
    return rows
