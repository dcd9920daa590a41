"""The result tables of the `isotopes` section."""

import re
from collections import Counter
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError, listing
from massmark.io.small import naming_column, numbers_of, read_columns
from massmark.isotopes.mixtures import fit_labelling, shifted, unmix
from massmark.numeric.isotopes import ELEMENTS, SPACING, averagine, distribution, monoisotopic_mass

Records = list[dict[str, Any]]

COLUMNS = {
    "distributions": ("formula", "neutrons", "mass", "probability"),
    "mixtures": ("envelope", "quantity", "value"),
    "fits": ("envelope", "peak", "observed", "fitted"),
}

_MOST_MASS = 200_000


def parse_formula(text: str) -> Counter[str]:
    atoms = Counter[str]()
    for element, number in re.findall(r"([A-Z][a-z]?)(\d{0,6})", text):
        atoms[element] += int(number or 1)
    known = re.fullmatch(r"(\s*[A-Z][a-z]?\d{0,6})+", text) and atoms.keys() <= ELEMENTS.keys()
    if not known or monoisotopic_mass(atoms) > _MOST_MASS:
        raise InputError(
            f"'{text}' is no formula like C6H12O6, of up to {_MOST_MASS:,} Da and the elements "
            f"{listing(ELEMENTS, 20)}."
        )
    return atoms


def distributions(formulas: list[str]) -> Records:
    rows = []
    for text in formulas:
        mass = monoisotopic_mass(atoms := parse_formula(text))
        shares = distribution(atoms, 20 + int(mass / 500) + 2 * (atoms["Cl"] + atoms["Br"]))
        rows += [
            dict(
                zip(COLUMNS["distributions"], (text, k, mass + k * SPACING, shares[k]), strict=True)
            )
            for k in np.flatnonzero(shares > 1e-6)
        ]
    return rows


def _read_heights(path: str) -> tuple[list[str], list[str], Array]:
    """Return the rows' names, the `formula` column, and the columns m0, m1, … as (rows, peaks)."""
    columns = {name.casefold(): cells for name, cells in read_columns(path).items()}
    peaks = [f"m{k}" for k in range(sum(bool(re.fullmatch(r"m\d+", name)) for name in columns))]
    if not peaks or not columns.keys() >= set(peaks):
        raise InputError(
            f"{path}: the heights must stand in columns m0, m1, m2 and so on, with none left out."
        )
    names = columns[naming_column(columns, "envelope", "name", "label")]
    return (
        names,
        columns.get("formula", [""] * len(names)),
        np.array(numbers_of(columns, peaks, path)).T,
    )


def _pattern(text: str, size: int) -> Array | None:
    """A formula, or a peptide's mass."""
    if re.fullmatch(r"\d{2,5}([.,]\d*)?", text):
        return averagine(float(text.replace(",", ".")), size)
    return distribution(parse_formula(text), size) if text else None


def fit_envelopes(settings: Settings) -> tuple[Records, Records]:
    """Return each envelope's estimates, and its observed and fitted peaks."""
    path, model = settings["envelopes"], settings["model"]
    given = _read_heights(model["patterns"]) if model.get("patterns") else None
    estimates, fits = Records(), Records()
    for row, (name, formula, cells) in enumerate(zip(*_read_heights(path), strict=True), 2):
        heights = cells[: np.max(np.flatnonzero(~np.isnan(cells)), initial=-1) + 1]
        try:
            if not (heights >= 0).all() or not heights.any():
                raise InputError("its heights must be positive or 0, with no gap. Mend them.")
            found, fitted = _fit(heights, _pattern(formula, len(heights)), given, model)
        except InputError as error:
            raise InputError(f"{path}, row {row}: {error}") from None
        found["misfit"] = float(np.linalg.norm(fitted - heights) / np.linalg.norm(heights))
        estimates += [
            {"envelope": name, "quantity": key, "value": value} for key, value in found.items()
        ]
        fits += [
            dict(zip(COLUMNS["fits"], (name, k, heights[k], fitted[k]), strict=True))
            for k in range(len(heights))
        ]
    return estimates, fits


def _fit(
    heights: Array, pattern: Array | None, given: Any, model: Settings
) -> tuple[dict[str, float], Array]:
    size = len(heights)
    if model["method"] == "o18":
        water = np.array(
            [1 - model["water_17"] - model["water_18"], model["water_17"], model["water_18"]]
        )
        if size < 5 + 2 * (pattern is None) or water[0] < -1e-9:
            raise InputError(
                "o18 needs 5 peaks, or 7 without a formula, and water whose shares add up to 1 at most."
            )
        return fit_labelling(heights, pattern, water)
    if given:
        species, patterns = (
            given[0],
            np.array(
                [shifted(np.nan_to_num(each) / np.nansum(each), 0, size) for each in given[2]]
            ),
        )
    elif pattern is None:
        raise InputError("it has no formula or mass. Give one, or set isotopes.model.patterns.")
    else:
        species, patterns = (
            [f"+{each}" for each in model["shifts"]],
            np.array([shifted(pattern, each, size) for each in model["shifts"]]),
        )
    if not np.isfinite(patterns).all() or np.linalg.matrix_rank(patterns) < len(patterns):
        raise InputError(
            f"its {size} peaks cannot tell the {len(patterns)} species apart. Give more peaks."
        )
    amounts, fitted = unmix(heights, patterns)
    found = {f"amount {name}": each for name, each in zip(species, amounts, strict=True)}
    return found | {
        f"share {name}": each / (amounts.sum() or np.nan)
        for name, each in zip(species, amounts, strict=True)
    }, fitted
