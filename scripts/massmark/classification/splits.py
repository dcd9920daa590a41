"""Splitting subjects into training and test sets."""

import numpy as np

from massmark.arrays import Array
from massmark.io.design import codes

TEST_SHARE = 1 / 3


def strata(subjects: Array, classes: Array) -> Array:
    """Code each subject by the classes that it is in. A paired subject is in several."""
    member = np.zeros((subjects.max() + 1, classes.max() + 1), bool)
    member[subjects, classes] = True
    return codes(map(bytes, member))


def draw_split(subjects: Array, classes: Array, seed: int, number: int) -> Array:
    """Mark the test rows of one split: about a third of the subjects of every stratum.

    The split follows from the seed and its number alone. Every class stays on both sides.
    """
    rng = np.random.default_rng([seed, number])
    stratum = strata(subjects, classes)
    for _ in range(1000):
        held = np.zeros(len(stratum), bool)
        for members in (np.flatnonzero(stratum == each) for each in range(stratum.max() + 1)):
            share = TEST_SHARE * len(members)
            size = round(share) if share >= 1 else int(rng.random() < share)
            held[rng.permutation(members)[:size]] = True
        test = held[subjects]
        if set(classes[test]) == set(classes[~test]):
            break
    return test
