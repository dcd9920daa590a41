"""Reading samples.tsv, in which quality control gives every sample its status."""

import numpy as np

from massmark.arrays import Array
from massmark.io.results import read_records


def read_usable(path: str) -> Array:
    """Return which rows of the sheet were not excluded."""
    return np.array([record["status"] != "excluded" for record in read_records(path)], bool)
