"""Normalising whole spectra (Stanford 2015, section 3.1). A row of zeros stays as it is.

Methods that scale bring a spectrum's mean, or its median, to 1.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from massmark import Settings
from massmark.arrays import Array, spread_evenly
from massmark.io.bundle import Bundle
from massmark.io.shards import read_rows, shard_shape
from massmark.job import progress
from massmark.maldi.survey import Survey
from massmark.numeric.lowess import lowess
from massmark.numeric.quantiles import quantile_reference, to_quantiles

REFERENCE_SPECTRA = 500

_LOESS_POINTS = 2000
_CYCLES = 3
_HELD_POINTS = 50_000_000


@dataclass
class Reference(Bundle):
    """values: one for each grid point. curves: cyclic LOESS's (spectra, 2, knots) corrections."""

    values: Array
    curves: Array


Rule = Callable[[Array, int, Array, Reference, Settings], Array]
"""Takes a spectrum, its row in the sheet, the grid, the reference and the settings."""


def _by_area(spectrum: Array, mz: Array) -> Array:
    area = np.dot(spectrum[1:] + spectrum[:-1], np.diff(mz)) / 2
    return spectrum * np.float32((mz[-1] - mz[0]) / area) if area > 0 else spectrum


def _positive_median(values: Array) -> float:
    """The median; or that of the positive values, in a spectrum that is mostly zeros."""
    median = float(np.median(values)) if len(values) else 0.0
    return median if median > 0 else float(np.median(values[values > 0])) if values.max() > 0 else 1


def _log(spectrum: Array) -> Array:
    return np.log2(np.where(spectrum > 0, spectrum, np.nan), dtype=float)


def tic(spectrum: Array, row: int, mz: Array, reference: Reference, settings: Settings) -> Array:
    """Divide by the total ion current, the area under the spectrum."""
    return _by_area(spectrum, mz)


def median(spectrum: Array, row: int, mz: Array, reference: Reference, settings: Settings) -> Array:
    return spectrum / _positive_median(spectrum)


def pqn(spectrum: Array, row: int, mz: Array, reference: Reference, settings: Settings) -> Array:
    """Divide by the median quotient to the median spectrum (Dieterle et al. 2006)."""
    usable = reference.values > 0
    if not usable.any():
        return _by_area(spectrum, mz)
    return spectrum / _positive_median(spectrum[usable] / reference.values[usable])


def quantile(
    spectrum: Array, row: int, mz: Array, reference: Reference, settings: Settings
) -> Array:
    return to_quantiles(spectrum, reference.values)


def loess(spectrum: Array, row: int, mz: Array, reference: Reference, settings: Settings) -> Array:
    """Take out the trend of the log ratio to the mean spectrum (Ballman et al. 2004)."""
    logs = _log(spectrum)
    level = _level(logs, reference.values)
    if len(reference.curves):
        knots, curve = reference.curves[row]
    else:
        at = spread_evenly(len(logs), _LOESS_POINTS)
        knots, curve = _trend(level[at], (logs - reference.values)[at], settings["span"])
    return np.where(spectrum > 0, np.exp2(logs - np.interp(level, knots, curve)), spectrum)


def _level(logs: Array, mean: Array) -> Array:
    return np.where(np.isnan(mean), logs, (logs + mean) / 2)


def _trend(level: Array, ratio: Array, span: float, knots: int = 20) -> Array:
    """Return (2, knots): levels, and the smoothed ratio there. Zeros have no say."""
    known = ~np.isnan(level + ratio)
    if known.sum() < 10:
        return np.array([np.arange(knots), np.zeros(knots)], float)
    fit = np.array(lowess(level[known], ratio[known], span, robust_rounds=1, most_knots=knots))
    return np.pad(fit, ((0, 0), (0, knots - fit.shape[1])), "edge")


METHODS: dict[str, Rule] = {
    "tic": tic,
    "median": median,
    "pqn": pqn,
    "quantile": quantile,
    "loess": loess,
    "cyclic_loess": loess,
}


def normalise_block(
    block: Array, first_row: int, survey: Survey, reference: Reference, settings: Settings
) -> Array:
    """Normalise consecutive spectra, of which the first is `first_row` of the sheet."""
    rule = METHODS[settings["method"]]
    result = np.zeros_like(block)
    for index in np.flatnonzero(block.any(axis=1)):
        result[index] = rule(block[index], first_row + int(index), survey.mz, reference, settings)
    return result


def learn_reference(shards: Sequence[str], survey: Survey, settings: Settings) -> Reference:
    """Summarise up to REFERENCE_SPECTRA evenly spaced rows of the shards. No label is seen."""
    total, points = sum(shard_shape(path)[0] for path in shards), len(survey.mz)
    method, curves = settings["method"], np.empty(0)
    if survey.centroided:
        return Reference(np.empty(0), curves)

    def spectra(most: int) -> Iterator[Array]:
        return (row for row in read_rows(shards, spread_evenly(total, most)) if row.any())

    if method == "quantile":
        values = quantile_reference(spectra(REFERENCE_SPECTRA), points)
    elif method == "pqn":
        most = min(REFERENCE_SPECTRA, max(10, _HELD_POINTS // points))
        scaled = [_by_area(row, survey.mz) for row in spectra(most)] or [np.zeros(points)]
        values = np.median(np.array(scaled), axis=0, overwrite_input=True)
    else:
        values = _mean_log(spectra(REFERENCE_SPECTRA), points)
        if method == "cyclic_loess":
            at = spread_evenly(points, _LOESS_POINTS)
            logs = np.array([_log(row[at]) for row in read_rows(shards, np.arange(total))])
            shifts = logs - cycle_pairs(logs, settings["span"])
            levels = _level(logs, values[at])
            curves = np.array([_trend(*pair, 0.15) for pair in zip(levels, shifts, strict=True)])
    return Reference(values, curves)


def _mean_log(spectra: Iterable[Array], points: int) -> Array:
    sums, counts = np.zeros(points), np.zeros(points)
    for spectrum in spectra:
        sums += np.nan_to_num(_log(spectrum))
        counts += spectrum > 0
    return np.divide(sums, counts, out=np.full(points, np.nan), where=counts > 0)


def cycle_pairs(logs: Array, span: float) -> Array:
    """Cyclic LOESS (Bolstad et al. 2003) on (spectra, points): every pair, three times over."""
    present = np.flatnonzero(~np.isnan(logs).all(axis=1)).tolist()
    pairs = list(combinations(present, 2))
    for cycle in range(_CYCLES):
        shifts = np.zeros_like(logs)
        for one, other in progress(pairs, len(pairs), f"cyclic LOESS, cycle {cycle + 1}"):
            level = (logs[one] + logs[other]) / 2
            trend = _trend(level, logs[one] - logs[other], span)
            shifts[one] += np.interp(_level(logs[one], logs[other]), *trend)
            shifts[other] -= np.interp(_level(logs[other], logs[one]), *trend)
        logs = logs - shifts / max(len(present), 1)
    return logs
