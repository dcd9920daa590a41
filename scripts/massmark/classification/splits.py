"""Splitting subjects, with all their rows, into training and test sets."""

import numpy as np

from massmark.arrays import Array
from massmark.io.design import codes

TEST_SHARE = 1 / 3


def _strata(subjects: Array, classes: Array) -> list[Array]:
    """List the subjects by the classes that they are in. A paired subject is in several."""
    member = np.zeros((subjects.max() + 1, classes.max() + 1), bool)
    member[subjects, classes] = True
    present = np.flatnonzero(member.any(axis=1))
    stratum = codes(map(bytes, member[present]))
    return [present[stratum == each] for each in range(stratum.max() + 1)]


def draw_split(subjects: Array, classes: Array, seed: int, number: int) -> Array:
    """Mark the test rows of one split: about a third of the subjects of every stratum.

    The split follows from the seed and its number alone. Every class stays on both sides.
    """
    rng, strata = np.random.default_rng([seed, number]), _strata(subjects, classes)
    for _ in range(1000):
        held = np.zeros(subjects.max() + 1, bool)
        for members in strata:
            share = TEST_SHARE * len(members)
            size = round(share) if share >= 1 else int(rng.random() < share)
            held[rng.permutation(members)[:size]] = True
        test = held[subjects]
        if set(classes[test]) == set(classes[~test]):
            break
    return test


def draw_folds(
    subjects: Array, classes: Array, count: int, rng: np.random.Generator
) -> list[Array]:
    """Deal the subjects of each stratum in turn into up to `count` folds, and mark each fold's rows."""
    dealt = np.concatenate([rng.permutation(members) for members in _strata(subjects, classes)])
    fold = np.zeros(subjects.max() + 1, np.intp)
    fold[dealt] = np.arange(len(dealt)) % count
    return [fold[subjects] == each for each in range(min(count, len(dealt)))]
