"""The analysed matrix of a study, and its tables."""

from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array, nan_mean
from massmark.errors import InputError
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.matrix.prepare import Preparation, in_blanks, resolve


def build_matrix(
    raw: FeatureMatrix, usable: Array, design: Design, settings: Settings
) -> tuple[FeatureMatrix, dict[str, Any]]:
    """Return the kept features, empty in the samples that are not `usable`, and features.tsv."""
    values, present = raw.values[usable], design.take(usable)
    settings, notices = resolve(values, "table" in raw.notes, settings)
    preparation = Preparation.fit(values, present, settings)
    preparation.dropped[in_blanks(raw.values, design, usable, settings["filter"])] = (
        "as high in the blanks"
    )
    kept = preparation.dropped == ""
    prepared = np.full((len(usable), int(kept.sum())), np.nan)
    prepared[usable] = preparation.apply(values, present)
    if np.isnan(prepared).all():
        raise InputError(
            "no feature is left with any value. Loosen matrix.filter, and check that the values "
            "are positive or that matrix.transform suits them."
        )
    if preparation.drift and (bare := set(present.batch) - set(preparation.drift.batch)):
        notices.append(
            f"No drift was corrected in batches without a usable QC: {', '.join(sorted(bare))}."
        )
    mean = np.full(len(kept), np.nan)
    mean[kept] = nan_mean(prepared[~design.is_qc], 0)
    detected = (~np.isnan(values) & ~raw.filled[usable])[~present.is_qc]
    table = raw.features | {
        "detected_share": nan_mean(detected * 1.0, 0),
        "mean": mean,
        "qc_cv": preparation.qc_cv,
        "status": np.where(kept, "kept", "filtered"),
        "reason": preparation.dropped,
    }
    features = {
        name: [cells[i] for i in np.flatnonzero(kept)] for name, cells in raw.features.items()
    }
    notes = raw.notes | {"matrix": preparation.notes() | {"notices": notices}}
    filled = raw.filled[:, kept] & usable[:, None]
    return FeatureMatrix(prepared, filled, features, [], notes), table
