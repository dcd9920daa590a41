"""How much of a peak there is (Stanford 2015, section 3.2).

Every method reads outlines: a peak's signal above the floor, sampled at OFFSETS from its apex.
"""

from collections.abc import Callable

import numpy as np

from massmark.arrays import FWHM_TO_SD, Array

OFFSETS = np.linspace(-2, 2, 33)
"""In peak widths."""

APEX = len(OFFSETS) // 2

_SPACING = OFFSETS[1] - OFFSETS[0]
_BODY = np.flatnonzero(np.abs(OFFSETS) <= 1)


def outline(block: Array, rows: Array, positions: Array, fwhm_points: Array) -> Array:
    """Return (peaks, OFFSETS), interpolated around fractional `positions` on the grid."""
    size = block.shape[1]
    places = np.clip(positions[:, None] + fwhm_points[:, None] * OFFSETS, 0, size - 1)
    left = np.minimum(places.astype(np.intp), size - 2)
    weight = (places - left).astype(np.float32)
    left += rows[:, None] * size
    below = block.take(left)
    return below + weight * (block.take(left + 1) - below)


def _own_part(outlines: Array, room: tuple[Array, Array]) -> Array:
    """Mark the samples up to the trough on each side where a neighbour lies within `room`."""
    sides = []
    for side, distance in zip((outlines[:, APEX::-1], outlines[:, APEX:]), room, strict=True):
        before = np.where(OFFSETS[APEX:] <= distance[:, None], side, np.inf)
        sides.append(np.where(distance < 3, before.argmin(axis=1), APEX))
    index = np.arange(len(OFFSETS)) - APEX
    return (index >= -sides[0][:, None]) & (index <= sides[1][:, None])


def height(outlines: Array, fwhm: Array, room: tuple[Array, Array]) -> Array:
    return outlines[:, APEX]


def area(outlines: Array, fwhm: Array, room: tuple[Array, Array]) -> Array:
    """The area in intensity × Da within one peak width of the apex, or up to a nearer trough."""
    own = _own_part(outlines, room)[:, _BODY]
    body = outlines[:, _BODY]
    strips = (body[:, 1:] + body[:, :-1]) * (own[:, 1:] & own[:, :-1])
    return strips.sum(axis=1) * fwhm * _SPACING / 2


def gaussian_area(outlines: Array, fwhm: Array, room: tuple[Array, Array]) -> Array:
    """The area of a Gaussian, fitted to the peak's upper part as a weighted parabola in logs.

    Its width is held within a factor of two of the typical width at that m/z.
    """
    top = np.maximum(outlines[:, APEX : APEX + 1], 1e-30)
    relative = np.maximum(outlines / top, 1e-3).astype(float)
    weights = relative**2 * (_own_part(outlines, room) & (relative > 0.4) & (np.abs(OFFSETS) <= 1))
    weights[:, APEX] = 1
    logs, squares = np.log(relative), OFFSETS**2
    s0, s1, s2 = ((weights * squares**power).sum(axis=1) for power in range(3))
    t0, t1 = (weights * logs).sum(axis=1), (weights * logs * squares).sum(axis=1)
    typical = -0.5 / FWHM_TO_SD**2
    spread = s0 * s2 - s1**2
    bend = np.divide(s0 * t1 - s1 * t0, spread, out=np.full(len(s0), typical), where=spread > 1e-9)
    bend = np.clip(bend, 4 * typical, typical / 4)
    return outlines[:, APEX] * np.exp((t0 - bend * s1) / s0) * np.sqrt(-np.pi / bend) * fwhm


METHODS: dict[str, Callable[[Array, Array, tuple[Array, Array]], Array]] = {
    "area": area,
    "height": height,
    "gaussian_area": gaussian_area,
}
