"""Steps that learn from some samples, and can then be applied to any."""

from collections.abc import Callable
from typing import NamedTuple

from massmark import Settings
from massmark.arrays import Array

State = dict[str, Array]


class Learned(NamedTuple):
    """Both take (samples, features) with NaN for missing, and leave it unchanged.

    `apply` treats each sample alone, so that held-out samples cannot inform one another.
    """

    fit: Callable[[Array, Settings], State]
    apply: Callable[[Array, State, Settings], Array]


def learn_nothing(values: Array, settings: Settings) -> State:
    return {}


IDENTITY = Learned(learn_nothing, lambda values, state, settings: values)
