"""How much of each feature a simulated sample holds."""

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.io.design import Design, codes

SWITCHED_OFF_LOG2 = -8.0


class Abundance:
    """Group, batch and nested random effects on the log2 scale.

    effects: (levels, features), zero for the reference. Each marker differs in one group. If there
    are five or more, the last is as good as absent from its group.
    """

    def __init__(self, design: Design, markers: Array, settings: Settings) -> None:
        self._size, self._seed = settings["peaks"], settings["seed"]
        self._level = design.level_codes
        self._is_qc = design.is_qc
        self.effects = np.zeros((len(design.levels), self._size))
        others = len(design.levels) - 1
        for number, marker in enumerate(markers if others else []):
            sign = (-1) ** (number // others)
            switched = number == len(markers) - 1 and number >= 4
            effect = SWITCHED_OFF_LOG2 if switched else sign * settings["log2_fc"]
            self.effects[1 + number % others, marker] = effect
        subject = codes(design.subject)
        inner = [level for level in design.nesting().values() if (level != subject).any()]
        self._biological = [(subject, settings["subject_sd_log2"])]
        self._technical = [
            (codes(design.batch), settings["batch_sd_log2"] if design.roles["batch"] else 0.0),
            *((level, settings["replicate_sd_log2"]) for level in inner),
            (np.arange(len(subject)), settings["replicate_sd_log2"]),
        ]

    def log2(self, row: int) -> Array:
        """Return the sample's departure from the reference. It depends on no other row's draws."""
        qc = self._is_qc[row]
        total = self.effects.mean(axis=0) if qc else self.effects[self._level[row]].copy()
        for source, (members, sd) in enumerate(self._biological + self._technical):
            if not (qc and source < len(self._biological)):
                rng = np.random.default_rng([self._seed, 1, source, members[row]])
                total += sd * rng.standard_normal(self._size)
        return total
