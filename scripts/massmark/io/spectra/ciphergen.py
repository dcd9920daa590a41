"""Ciphergen ProteinChip XML. The CSV export is two-column text."""

from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from massmark.errors import InputError
from massmark.io.spectra import xml
from massmark.io.spectra.spectrum import Entry, Spectrum


def read_ciphergen(stream: IO[bytes]) -> Iterator[Entry]:
    """Yield the spectra, each named by its spectrumName."""
    for element, _ in xml.elements(stream, ("spectrum",)):
        yield Entry((_text(element, "spectrumName"),), 1, partial(_load, element))


def _text(element: Element, tag: str) -> str:
    return (element.findtext(f".//{tag}") or "").strip()


def _number(element: Element, tag: str) -> float:
    try:
        return float(_text(element, tag))
    except ValueError:
        raise InputError(f"<{tag}> is missing or not a number. Export it again.") from None


def _load(element: Element) -> Spectrum:
    """Calibrate by m/z = U (a (t - t0)|t - t0| + b), which is negative before t0."""
    equation = _text(element, "massCalibrationEquation") or "Quadratic"
    if equation.lower() not in ("quadratic", "linear"):  # the linear form has b = 0
        raise InputError(f"its calibration '{equation}' is not read. Export it as CSV.")
    try:
        intensity = np.array(_text(element, "tofDataSamples").split(), float)
    except ValueError as error:
        raise InputError(f"<tofDataSamples> is damaged ({error}). Export it again.") from None
    rate_hz = _number(element, "digitizerRate")
    if not rate_hz > 0:
        raise InputError("<digitizerRate> is not positive. Export it again.")
    corrected = _text(element, "spotCorrectionEnabled").lower() != "false"
    factor = 1.0
    if corrected and _text(element, "spotCorrectionFactor"):
        factor = _number(element, "spotCorrectionFactor")
    a, b = _number(element, "massCalibrationA"), _number(element, "massCalibrationB")
    with np.errstate(all="ignore"):  # masses that are no numbers are refused later
        time_s = factor * np.arange(len(intensity)) / rate_hz - _number(
            element, "massCalibrationT0"
        )
        mz = _number(element, "ionSourceVoltage") * (a * time_s * np.abs(time_s) + b)
    return Spectrum(mz, intensity, centroided=False)
