from itertools import product

import numpy as np
import pytest

from cohorts import raw_matrix
from massmark.errors import InputError
from massmark.imaging.analysis import classify_image
from massmark.imaging.ising import gibbs, neighbours_of, pseudo_likelihood_coupling
from studies import settings


def grid(width, height):
    return [("", x, y) for x in range(width) for y in range(height)]


@pytest.mark.parametrize(("classes", "count"), [(2, 4), (2, 8), (3, 8)])
def test_the_sampler_agrees_with_enumeration(classes, count):
    rng, pixels = np.random.default_rng(0), grid(3, 3)
    evidence, states = (
        rng.normal(size=(9, classes)),
        np.array(list(product(range(classes), repeat=9))),
    )
    logs = evidence[range(9), states].sum(axis=1)
    for a, b in product(range(9), repeat=2):
        distance = np.hypot(*np.subtract(pixels[a][1:], pixels[b][1:]))
        if a < b and distance < count / 5 + 0.3:
            logs -= 2 * 0.3 / distance * (states[:, a] != states[:, b])
    exact = np.einsum("s,spk->pk", np.exp(logs) / np.exp(logs).sum(), np.eye(classes)[states])
    found = gibbs(np.zeros(9, int), evidence, *neighbours_of(pixels, count), 0.3, 40_000, rng)
    assert found == pytest.approx(exact, abs=0.012)


@pytest.mark.parametrize("coupling", [0.1, 0.35])
def test_pseudo_likelihood_recovers_the_coupling(coupling):
    rng, around = np.random.default_rng(1), neighbours_of(grid(80, 80), 4)
    state = rng.integers(2, size=6400)
    gibbs(state, np.zeros((6400, 2)), *around, coupling, 300, rng)
    assert pseudo_likelihood_coupling(state, *around, 2) == pytest.approx(coupling, abs=0.025)


def tissue():
    _, x, y = map(np.array, zip(*grid(40, 40), strict=True))
    truth = np.where(np.hypot(x - 26, y - 20) < 11, "tumour", "stroma")
    logs = np.random.default_rng(2).normal(10, 1, (1600, 12)) + np.outer(
        truth == "tumour", [0.9] * 4 + [0] * 8
    )
    labels = np.where((abs(y - 20) < 6) & ((x < 10) | (abs(x - 26) < 6)), truth, "").tolist()
    given = {
        "labels": labels,
        "samples": list(range(1600)),
        "images": [""] * 1600,
        "x": x.tolist(),
        "y": y.tolist(),
    }
    return raw_matrix(2**logs), settings()["imaging"] | given | {"seed": 1}, truth


def test_neighbours_raise_the_accuracy_on_a_simulated_tissue():
    raw, given, truth = tissue()
    tables, unknown = classify_image(raw, given), np.array(given["labels"]) == ""
    alone, smoothed = (
        np.mean((tables["pixels"][key] == truth)[unknown]) for key in ("alone", "call")
    )
    assert alone < 0.85 and smoothed > 0.95
    assert tables["summary"]["accuracy_alone"][0] == pytest.approx(alone, abs=0.06)


def test_a_pixel_listed_twice_is_refused():
    raw, given, _ = tissue()
    given["y"][1] = 0
    with pytest.raises(InputError, match=r"the pixel at \(0, 0\)"):
        classify_image(raw, given)
