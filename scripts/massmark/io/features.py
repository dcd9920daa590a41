"""The feature matrix, in which every front end ends."""

from dataclasses import dataclass
from typing import Any

from massmark.arrays import Array
from massmark.io.bundle import Bundle


@dataclass
class FeatureMatrix(Bundle):
    """Quantities of features in samples, with one row for each row of the sheet.

    values: (samples, features); NaN is missing.
    filled: (samples, features), true where a value was re-measured and not detected.
    features: columns that describe the features. `feature` holds their identifiers.
    samples: what the front end noted of each sample. `error` says why it has no values.
    notes: what the steps so far chose and measured, for the report.
    """

    values: Array
    filled: Array
    features: dict[str, list[Any]]
    samples: list[dict[str, Any]]
    notes: dict[str, Any]
