"""The simulation of Bloemberg et al. 2011: 11 against 6 samples, of which the 6 have five more compounds."""

import numpy as np

from massmark.mwda import slices

LABELS = np.repeat([0, 1], [11, 6])


def true_positive_rates(shift, seed, size=1000):
    """Return the share of the markers' slices among the best 10% by MWDA and by t-tests.

    There are as many compounds as m/z slices. The paper takes 5 components if aligned, and else 10.
    """
    rng, cube = np.random.default_rng(seed), np.zeros((size, 17, 2000), np.float32)
    true, near = np.zeros(size, bool), np.arange(-16, 17)
    for compound in range(size + 5):
        rows = (rng.integers(size) + np.arange(rng.integers(1, 11))) % size
        time, heights = rng.uniform(1, 2000), rng.uniform(0.1, 1, len(rows))
        true[rows] |= compound >= size
        for sample in range(11 * (compound >= size), 17):
            centre = time + shift * rng.normal()
            points = int(centre) + near
            points = points[(points >= 0) & (points < 2000)]
            shape = np.exp(-0.5 * ((points - centre) / (1 + np.log10(time))) ** 2)
            cube[rows[:, None], sample, points] += np.outer(heights * rng.lognormal(0, 0.1), shape)
    cube += 0.02 * rng.standard_normal(cube.shape, np.float32)
    cube -= cube.mean(axis=1, keepdims=True)
    basis = slices.class_basis(LABELS)
    fisher = slices.fisher_quotients(slices.components(cube)[0][..., : 10 if shift else 5], basis)[
        0
    ]
    t = slices.best_t(cube, np.sum(cube**2, axis=1), basis)
    return [true[np.argsort(-each)[: size // 10]].sum() / true.sum() for each in (fisher, t)]
