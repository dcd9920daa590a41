"""Simulated LC-MS and infusion runs of peptides, after Smith 2014, chapters 7 and 8."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr

from massmark import Settings
from massmark.arrays import Array
from massmark.io.design import Design
from massmark.io.spectra.scans import Scan
from massmark.numeric.isotopes import PROTON, SPACING, distribution, monoisotopic_mass
from massmark.simulate.abundance import Abundance
from massmark.simulate.peptides import draw_peptides, formula_of

THRESHOLD = 1000.0
"""No weaker centroid is recorded."""

_ISOTOPES = 6
_MERGED_PPM = 10.0
_HYDROPHOBIC = "AFILMVWY"


class SimulatedRuns:
    """One scan a second. The arrays have one value for each isotopic trace."""

    def __init__(self, design: Design, settings: Settings) -> None:
        self._settings, self._design = settings, design
        rng, count = np.random.default_rng([settings["seed"], 0]), int(settings["peaks"])
        self.sequences = draw_peptides(count, settings["fasta"], rng)
        amounts = THRESHOLD * 10 ** (1.2 + np.minimum(rng.exponential(0.6, count), 3))
        rows: list[tuple[Any, ...]] = []
        for peptide, sequence in enumerate(self.sequences):
            formula, basic = formula_of(sequence), 1 + sum(map(sequence.count, "KRH"))
            mass, shares = monoisotopic_mass(formula), distribution(formula, _ISOTOPES)
            for charge, part in ((min(basic, 4), 0.75), (max(min(basic, 4) - 1, 1), 0.25))[
                : min(basic, 2)
            ]:
                mz = (mass + SPACING * np.arange(_ISOTOPES)) / charge + PROTON
                rows += zip(
                    [peptide] * _ISOTOPES,
                    [charge] * _ISOTOPES,
                    range(_ISOTOPES),
                    mz,
                    amounts[peptide] * part * shares,
                    strict=True,
                )
        table = np.array(rows)
        table = table[table[:, 4] > THRESHOLD / 2]
        self.peptide, self.charge, self.isotope = table[:, :3].T.astype(int)
        self.mz, self.height = table[:, 3:].T
        grease = [sum(map(each.count, _HYDROPHOBIC)) + rng.normal() for each in self.sequences]
        self.time = settings["scans"] * (0.1 + 0.8 * np.argsort(np.argsort(grease)) / count)
        self._sd, self._tail = rng.lognormal(np.log(3.5), 0.15, count), rng.uniform(0.3, 1.2, count)
        self.abundance = Abundance(design, rng.permutation(count)[: settings["markers"]], settings)

    def shift(self, row: int, times: Array) -> Array:
        """Return how much later a run elutes: a smooth curve of the size `shift_s`."""
        a, b, c = np.random.default_rng([self._settings["seed"], 2, row]).normal(size=3) / 1.3
        phase = np.pi * times / int(self._settings["scans"])
        return self._settings["shift_s"] * (a + b * np.cos(phase) + 0.5 * c * np.cos(2 * phase))

    def _signal(self, row: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """Return the scan, trace and expected intensity of each centroid."""
        heights, size = (
            self.height * 2 ** self.abundance.log2(row)[self.peptide],
            int(self._settings["scans"]),
        )
        if self._settings["infusion"]:
            scans, traces = np.indices((size, len(heights))).reshape(2, -1)
            return scans, traces, heights[traces] * rng.lognormal(0, 0.1, size)[scans]
        times = self.time + self.shift(row, self.time) + rng.normal(0, 0.7, len(self.time))
        scans = times.astype(int)[:, None] + np.arange(-20, 45)
        z, tail = (scans - times[:, None]) / self._sd[:, None], self._tail[:, None]
        shapes = np.exp(
            0.5 / tail**2 - z / tail + log_ndtr(z - 1 / tail)
        )  # a Gaussian with an exponential tail
        expected = heights[:, None] * (shapes / shapes.max(axis=1, keepdims=True))[self.peptide]
        traces, points = np.nonzero(
            (expected > THRESHOLD / 3) & ((scans >= 0) & (scans < size))[self.peptide]
        )
        return scans[self.peptide[traces], points], traces, expected[traces, points]

    def run(self, row: int) -> tuple[list[Scan], Array]:
        """Return the scans, and for each centroid in their order its trace, or -1 for noise."""
        settings, rng = self._settings, np.random.default_rng([self._settings["seed"], 3, row])
        scans, traces, expected = self._signal(row, rng)
        noise, size = settings["noise"], int(settings["scans"])
        intensity = rng.normal(expected, noise * np.sqrt((0.05 * expected) ** 2 + 60 * expected))
        error = (
            noise * np.sqrt(0.8**2 + 3**2 * THRESHOLD / expected) * rng.standard_normal(len(scans))
        )
        mz = self.mz[traces] * (1 + 1e-6 * (error + rng.normal()))
        extra = settings["noise_points"] * size
        scans, traces = (
            np.append(scans, rng.integers(size, size=extra)),
            np.append(traces, np.full(extra, -1)),
        )
        mz = np.append(mz, rng.uniform(250, 1500, extra))
        intensity = np.append(intensity, THRESHOLD * (1 + rng.exponential(0.5, extra)))
        dropped = rng.random(size) < 0.01
        order = np.flatnonzero(
            (intensity >= THRESHOLD) & (~dropped[scans] | (rng.random(len(scans)) < 0.02))
        )
        order = order[np.argsort(scans[order] + mz[order] / 1e4)]
        scans, traces, mz, intensity = scans[order], traces[order], mz[order], intensity[order]
        # Centroids too close to resolve become one, which belongs to the stronger.
        first = np.append(True, (np.diff(scans) > 0) | (np.diff(mz) > _MERGED_PPM * 1e-6 * mz[1:]))[
            : len(mz)
        ]
        group, starts = np.cumsum(first) - 1, np.flatnonzero(first)
        strongest = np.argsort(group + 1 / intensity)[starts]
        totals = np.bincount(group, intensity)
        bounds = np.searchsorted(scans[starts], np.arange(1, size))
        pairs = zip(
            np.split(np.bincount(group, intensity * mz) / totals, bounds),
            np.split(totals, bounds),
            strict=True,
        )
        return [Scan(float(time), 1, *pair, True) for time, pair in enumerate(pairs)], traces[
            strongest
        ]

    def truth(self) -> dict[str, Any]:
        levels = self._design.levels
        return {
            "mz": self.mz,
            "rt_s": np.full(len(self.mz), np.nan)
            if self._settings["infusion"]
            else self.time[self.peptide],
            "peptide": [self.sequences[each] for each in self.peptide],
            "charge": self.charge,
            "isotope": self.isotope,
            "height": self.height,
        } | {
            f"{level}_vs_{levels[0]}": effects[self.peptide]
            for level, effects in zip(levels[1:], self.abundance.effects[1:], strict=True)
        }


def clear_traces(traces: Array, intensity: Array) -> tuple[Array, Array]:
    """Return the labels of only the traces that an annotator would mark, and the doubtful centroids.

    A clear trace has 8 centroids, and reaches three times the threshold.
    """
    counts, tops = np.bincount(traces + 1), np.zeros(traces.max(initial=0) + 2)
    np.maximum.at(tops, traces + 1, intensity)
    clear = (counts[traces + 1] >= 8) & (tops[traces + 1] >= 3 * THRESHOLD)
    return np.where(clear, traces, -1), (traces >= 0) & ~clear
