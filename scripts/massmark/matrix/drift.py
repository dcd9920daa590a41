"""Correcting each feature's drift along the run order, from pooled QC samples (Dunn et al. 2011).

Within each batch a curve is fitted through the QC values and subtracted, which also brings the
batches' QCs to one level. Beyond the first and the last QC the curve stays level.
"""

from dataclasses import dataclass

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean, nan_median

LEAST_FOR_CURVE = 4
"""With fewer QC values in a batch, only their mean is taken out."""

_SPANS = (1.0, 0.75, 0.5, 0.3, 0.15)


@dataclass
class Drift:
    """The QC samples' values, less each feature's median, with their run order and batch."""

    departures: Array
    order: Array
    batch: Array
    span: float | None

    def at(self, order: Array, batch: Array) -> Array:
        """Return the (samples, features) drift. It is 0 where a batch has no QC value."""
        drift = np.zeros((len(order), self.departures.shape[1]))
        for name in np.unique(self.batch):
            qc, rows = self.batch == name, batch == name
            drift[rows] = _curve(self.order[qc], self.departures[qc], order[rows], self.span)
        return drift


def fit_drift(values: Array, order: Array, batch: Array, settings: Settings) -> Drift:
    """Learn from the QC samples alone. An automatic span best predicts each QC from the others."""
    departures, span = values - nan_median(values, 0), settings.get("span")

    def error(span: float) -> float:
        misses = [
            departures[qc] - _curve(order[qc], departures[qc], order[qc], span, leave_out=True)
            for qc in (batch == name for name in np.unique(batch))
        ]
        return float(np.nansum(np.abs(np.concatenate(misses))))

    return Drift(departures, order, batch, min(_SPANS, key=error) if span == "auto" else span)


def _curve(
    order: Array, values: Array, at: Array, span: float | None, leave_out: bool = False
) -> Array:
    """Return local lines through (QCs, features) at the run orders `at`; one line without a span."""
    offsets = order - np.clip(at, order.min(), order.max())[:, None]
    included = ~np.eye(len(order), dtype=bool) if leave_out else np.ones(offsets.shape, bool)
    weights = included.astype(float)
    if span is not None:
        neighbours = min(len(order), max(LEAST_FOR_CURVE + 1, int(np.ceil(span * len(order)))))
        reach = np.sort(np.abs(offsets), axis=1)[:, neighbours - 1 : neighbours] * 1.2 + 1e-9
        weights *= np.clip(1 - np.abs(offsets / reach) ** 3, 0, None) ** 3
    seen, known = ~np.isnan(values), np.nan_to_num(values)
    s0, s1, s2 = (weights * offsets**power @ seen for power in range(3))
    t0, t1 = weights @ known, weights * offsets @ known
    curve = (included @ known) / np.maximum(included.astype(float) @ seen, 1)
    # Where missing values leave too few QCs nearby, a line would swing wildly.
    spread = s0 * s2 - s1**2
    enough = ((weights > 0).astype(float) @ seen >= LEAST_FOR_CURVE - leave_out) & (
        spread > 1e-9 * s0 * s2
    )
    np.divide(s2 * t0 - s1 * t1, spread, out=curve, where=enough)
    return np.clip(curve, np.fmin.reduce(known, axis=0), np.fmax.reduce(known, axis=0))


def variation(values: Array, is_log: bool) -> Array:
    """Return each feature's coefficient of variation; NaN with under three values."""
    linear = np.exp2(values - nan_mean(values, 0)) if is_log else values
    counts = (~np.isnan(values)).sum(axis=0)
    mean = nan_mean(linear, 0)
    squares = np.nansum((linear - mean) ** 2, axis=0) / np.where(counts > 2, counts - 1, np.nan)
    return np.sqrt(squares) / np.where(mean != 0, np.abs(mean), np.nan)
