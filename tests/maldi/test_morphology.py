import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from massmark.maldi.morphology import FlatWindow

STEPS = st.lists(
    st.sampled_from([0.1, 0.25, 0.3, 1, 2.5, 7]) | st.floats(0.01, 5), min_size=1, max_size=60
)


def naive(x, values, width, pick):
    return np.array(
        [pick(values[..., (x >= at - width / 2) & (x <= at + width / 2)], axis=-1) for at in x]
    ).T


@given(STEPS, st.sampled_from([0.2, 0.5, 1, 2, 5, 500]) | st.floats(0.01, 30), st.integers(0, 99))
def test_erosion_dilation_and_opening_equal_their_definitions(steps, width, seed):
    x = np.cumsum(steps)
    values = np.random.default_rng(seed).integers(0, 50, (3, len(x))).astype(float)
    window, eroded = FlatWindow(x, width), naive(x, values, width, np.min)
    assert (window.erode(values) == eroded).all()
    assert (window.dilate(values) == naive(x, values, width, np.max)).all()
    assert (window.open(values) == naive(x, eroded, width, np.max)).all()
