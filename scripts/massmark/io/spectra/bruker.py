"""Bruker flex: a `fid` of 32-bit counts, and JCAMP parameters in `acqu` or `acqus`.

Bruker does not publish the format. The quadratic law is from Titulaer et al. 2006; the sign of
the HPC correction is checked against the vendor's own mzXML export.
"""

import math
import re
from functools import lru_cache

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.spectra.spectrum import Spectrum, check_size
from massmark.io.text import marked_encoding

_EXPORT = "Export the spectrum as mzML with Bruker's software, or recalibrate it as quadratic."


class _Parameters:
    def __init__(self, data: bytes) -> None:
        # The instrument leaves control bytes in some values, so this is not checked as text.
        text = data.decode(marked_encoding(data) or "latin-1", errors="replace")
        self._text = "\n" + text.replace("\r", "\n")

    def text(self, name: str) -> str:
        after = self._text.partition(f"\n##${name}=")[2]
        return after.partition("\n##")[0].partition("\n$$")[0].strip("<> \t\n")

    def number(self, name: str, default: float | None = None) -> float:
        text = self.text(name)
        if not text and default is not None:
            return default
        try:
            value = float(text.replace(",", "."))  # written in the acquiring PC's locale
        except ValueError:
            value = math.nan
        if not abs(value) < 1e50:
            raise InputError(f"its acqu file has no number for {name}. Copy the folder again.")
        return value


def read_bruker(fid: bytes, acqu: bytes) -> Spectrum:
    """Return the calibrated spectrum from the contents of the two files."""
    if not fid:
        raise InputError("the fid is empty. Copy the folder again.")
    parameters = _Parameters(acqu)
    _check_calibration(parameters)
    points = int(parameters.number("TD"))
    check_size(points)
    if not 0 < 4 * points <= len(fid):
        raise InputError(
            f"the fid is truncated: it holds {len(fid) // 4} points, and acqu states {points}. "
            "Copy the folder again."
        )
    order = ">" if parameters.number("BYTORDA", 0) else "<"
    constants = (parameters.number(name) for name in ("DELAY", "DW", "ML1", "ML2", "ML3"))
    mz = _correct_hpc(quadratic_axis(points, *constants), parameters)
    details = {
        "spot": parameters.text("SPOTNO") or parameters.text("PATCHNO"),
        "plate": parameters.text("TgIDS"),
        "acquired": parameters.text("AQ_DATE"),
    }
    return Spectrum(mz, np.frombuffer(fid, f"{order}i4", points), False, details)


def _check_calibration(parameters: _Parameters) -> None:
    # NTBCal names the calibration in force first, and then the one that it replaced.
    law = re.search(r"V[\d.]+(C\w*)CalibrationConstants", parameters.text("NTBCal"))
    if law and law[1] != "CTOF":
        kind = "cubic" if law[1] == "CTOF2" else "unknown"
        raise InputError(f"it uses the {kind} calibration {law[0]}, which is not read. {_EXPORT}")
    mode = re.search(r"<cm>([^<]*[Cc]ubic[^<]*)</cm>", parameters.text("CalStar"))
    if mode and not law:
        raise InputError(f"it uses the cubic calibration '{mode[1]}', which is not read. {_EXPORT}")
    lifted = parameters.number("Lift1", 0) and parameters.number("Lift2", 0)
    if lifted or parameters.number("TLift", 0) or parameters.number("SPType", 0) == 2:
        raise InputError("it is a LIFT fragment spectrum, which is not read. Remove its row.")


@lru_cache(maxsize=4)
def quadratic_axis(
    points: int, delay_ns: float, step_ns: float, ml1: float, ml2: float, ml3: float
) -> Array:
    """Solve t = ML2 + sqrt(1e12 / ML1) sqrt(m/z) + ML3 m/z at each sampled time t."""
    if ml1 <= 0 or step_ns <= 0:
        raise InputError(f"it is not calibrated: ML1 is {ml1:g} and DW is {step_ns:g}. {_EXPORT}")
    time = delay_ns - ml2 + step_ns * np.arange(points)
    slope = math.sqrt(1e12 / ml1)
    radicand = slope**2 + 4 * ml3 * time
    if not min(radicand[0], radicand[-1]) >= 0:
        raise InputError(f"its calibration gives no mass for some flight times. {_EXPORT}")
    root = 2 * time / (slope + np.sqrt(radicand))  # this form stays exact as ML3 nears 0
    mz = root * np.abs(root)
    mz.setflags(write=False)
    return mz


def _correct_hpc(mz: Array, parameters: _Parameters) -> Array:
    """Subtract the high-precision calibration's polynomial.

    Beyond its mass limits the correction fades within about 2 Da, as in the vendor's export.
    """
    if parameters.text("HPClUse").lower() != "yes" or not parameters.number("HPClOrd", 0):
        return mz
    stored = parameters.text("HPCStr") + " " + parameters.text("NTBCal")
    found = re.search(r"VectorDouble\s+\d+\s+([-+.\deE\s]+?)\s+c2\b", stored)
    try:
        coefficients = [float(text) for text in found[1].split()] if found else []
    except ValueError:
        coefficients = []
    if not coefficients:
        raise InputError(f"it uses HPC calibration, but acqu lacks the coefficients. {_EXPORT}")
    inside = np.clip(mz, parameters.number("HPClBLo"), parameters.number("HPClBHi"))
    fading = np.exp(-np.minimum((mz - inside) ** 2, 100))
    return mz - fading * np.polyval(coefficients[::-1], inside)
