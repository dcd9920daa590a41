"""Simulated linear MALDI-TOF spectra, after the signal model of Stanford 2015, section 1.3."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import FWHM_TO_SD, Array
from massmark.errors import InputError
from massmark.io.design import Design, codes
from massmark.io.spectra.bruker import quadratic_axis
from massmark.simulate.abundance import Abundance

_FIRST_NS, _LAST_NS, _ML1 = 32_000.0, 87_000.0, 2_000_000.0  # m/z 2,048 to 15,138
_NOISE_COUNTS = 30.0
_APART_FWHM = 2.5
_FAINT_SHARE = 0.1


class SimulatedSpectra:
    """A study's peaks and their abundances, from the `simulate` settings and a `seed`."""

    def __init__(self, design: Design, settings: Settings) -> None:
        self._design, self._settings = design, settings
        self._batch = codes(design.batch)
        self._step_ns = (_LAST_NS - _FIRST_NS) / (settings["points"] - 1)
        self.axis = quadratic_axis(settings["points"], _FIRST_NS, self._step_ns, _ML1, 0.0, 0.0)
        rng = np.random.default_rng([settings["seed"], 0])
        size = settings["peaks"]
        self.mz = self._place_peaks(rng)
        # Faint peaks are about as high as the noise, and fall under the limit in some spectra.
        self.faint = rng.permutation(size) < _FAINT_SHARE * size
        log2_height = np.where(self.faint, rng.uniform(0.5, 1.5, size), rng.uniform(3, 8.5, size))
        self.height = _NOISE_COUNTS * 2**log2_height
        markers = rng.permutation(np.flatnonzero(~self.faint))[: settings["markers"]]
        self.abundance = Abundance(design, markers, settings)

    def fwhm(self, mz: Array) -> Array:
        """Peaks widen faster than their m/z grows. `resolution` holds at m/z 5,000."""
        return mz / self._settings["resolution"] * (mz / 5000) ** 0.4

    def _place_peaks(self, rng: np.random.Generator) -> Array:
        widths = np.cumsum(np.gradient(self.axis) / self.fwhm(self.axis))
        size, margin = self._settings["peaks"], 0.02 * widths[-1] + 5
        slack = widths[-1] - 2 * margin - _APART_FWHM * size
        if slack < 0:
            raise InputError(f"simulate.peaks: {size} do not fit. Raise simulate.resolution.")
        places = margin + np.sort(rng.uniform(0, slack, size)) + _APART_FWHM * np.arange(size)
        return np.interp(places, widths, self.axis)

    def truth(self) -> dict[str, Any]:
        """Return each peak's m/z, width, typical height, and log2 fold change in every contrast."""
        reference, *others = self._design.levels
        changes = {
            f"{level}_vs_{reference}": effect
            for level, effect in zip(others, self.abundance.effects[1:], strict=True)
        }
        faint = np.where(self.faint, "yes", "no")
        return {
            "mz": self.mz,
            "fwhm": self.fwhm(self.mz),
            "height": self.height,
            "faint": faint,
        } | changes

    def drifted(self, row: int) -> Array:
        """Return where the peaks lie in a spectrum: a quadratic drift, half of it its batch's."""
        terms = sum(
            np.random.default_rng([self._settings["seed"], 2, source, member]).standard_normal(3)
            for source, member in enumerate((self._batch[row], row))
        )
        along = np.interp(np.log(self.mz), np.log(self.axis[[0, -1]]), [-1, 1])
        curve = np.polynomial.legendre.legval(along, terms * np.array([1, 0.4, 0.3]) / np.sqrt(2))
        return self.mz * (1 + 1e-6 * self._settings["drift_ppm"] * curve)

    def spectrum(self, row: int) -> Array:
        """Return a spectrum's counts: scaled peaks and baseline, with noise that grows with both."""
        rng = np.random.default_rng([self._settings["seed"], 3, row])
        above = self.axis - self.axis[0]
        decay = np.exp(-above / rng.uniform(1800, 2800))
        signal = _NOISE_COUNTS * (10 + rng.uniform(50, 110) * decay)
        heights = self.height * 2 ** self.abundance.log2(row)
        centres, sds = self.drifted(row), self.fwhm(self.mz) * FWHM_TO_SD
        firsts, lasts = (np.searchsorted(self.axis, centres + side * sds) for side in (-5, 5))
        for height, centre, sd, first, last in zip(
            heights, centres, sds, firsts, lasts, strict=True
        ):
            signal[first:last] += height * np.exp(
                -0.5 * ((self.axis[first:last] - centre) / sd) ** 2
            )
        signal *= rng.lognormal(0, 0.3)
        noise = self._settings["noise"] * _NOISE_COUNTS * np.sqrt(0.5 + signal / 3000)
        return np.clip(signal + noise * rng.standard_normal(len(signal)), 0, 2e9).round()

    def write_bruker(self, row: int, folder: Path) -> None:
        """Write a spectrum as the `fid` and `acqu` of Bruker flex."""
        folder.mkdir(parents=True, exist_ok=True)
        self.spectrum(row).astype("<i4").tofile(folder / "fid")
        parameters = {
            "TD": len(self.axis),
            "DELAY": _FIRST_NS,
            "DW": repr(self._step_ns),
            "ML1": _ML1,
            "ML2": 0,
            "ML3": 0,
            "BYTORDA": 0,
            "HPClUse": "no",
            # Other readers of the format insist on these.
            **dict.fromkeys(("AQOP_m", "HPClBHi", "HPClBLo", "HPClOrd"), 0),
            **dict.fromkeys(("Lift1", "Lift2", "SPType", "TLift"), 0),
            "NoSHOTS": 500,
            "AQ_DATE": f"<{datetime(2020, 1, 1) + timedelta(minutes=row):%Y-%m-%dT%H:%M:%S}>",
            "SPOTNO": f"<{'ABCDEFGHIJKLMNOP'[row // 24 % 16]}{row % 24 + 1}>",
        }
        lines = [f"##${name}= {value}" for name, value in parameters.items()]
        text = "\n".join(
            ["##TITLE= Simulated spectrum", "##.SPECTROMETER TYPE= TOF", *lines, "##END=", ""]
        )
        (folder / "acqu").write_text(text, encoding="ascii")
