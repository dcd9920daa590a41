"""Aggregated isotope distributions: the chance of each number of extra neutrons."""

from collections.abc import Mapping

import numpy as np

from massmark.arrays import Array

PROTON = 1.00727646688
SPACING = 1.003355
"""¹³C less ¹²C, which is most of the step between a molecule's isotopic peaks."""

ELEMENTS = {
    "H": (1.0078250321, (0.999885, 0.000115)),
    "C": (12.0, (0.9893, 0.0107)),
    "N": (14.0030740052, (0.99632, 0.00368)),
    "O": (15.9949146221, (0.99757, 0.00038, 0.00205)),
    "S": (31.97207069, (0.9493, 0.0076, 0.0429, 0, 0.0002)),
    "P": (30.97376151, (1.0,)),
    "F": (18.9984032, (1.0,)),
    "Na": (22.98976967, (1.0,)),
    "Si": (27.9769265327, (0.922297, 0.046832, 0.030871)),
    "Cl": (34.96885271, (0.7578, 0, 0.2422)),
    "K": (38.9637069, (0.932581, 0.000117, 0.067302)),
    "Br": (78.9183376, (0.5069, 0, 0.4931)),
    "I": (126.904468, (1.0,)),
}
"""The lightest isotope's mass, and the natural abundances from it upwards."""

_AVERAGINE = {"C": 4.9384, "H": 7.7583, "N": 1.3577, "O": 1.4773, "S": 0.0417}
_AVERAGINE_MASS = 111.0543


def monoisotopic_mass(formula: Mapping[str, float]) -> float:
    return sum(ELEMENTS[element][0] * count for element, count in formula.items())


def distribution(formula: Mapping[str, float], size: int) -> Array:
    """Return the first `size` probabilities. A count may be fractional.

    They are the coefficients of a product of powers of polynomials, each by Miller's recurrence.
    """
    result = np.eye(size)[0]
    for element, count in formula.items():
        shares, power = ELEMENTS[element][1], np.zeros(size)
        power[0] = shares[0] ** count
        for k in range(1, min(size, int(np.ceil(count)) * (len(shares) - 1) + 1)):
            terms = (
                ((count + 1) * j - k) * shares[j] * power[k - j]
                for j in range(1, min(k, len(shares) - 1) + 1)
            )
            power[k] = max(sum(terms) / k / shares[0], 0)
        result = np.convolve(result, power)[:size]
    return result


def averagine(mass: float, size: int) -> Array:
    """Return the distribution of a typical peptide of this monoisotopic mass (Senko et al. 1995)."""
    return distribution(
        {key: count * mass / _AVERAGINE_MASS for key, count in _AVERAGINE.items()}, size
    )
