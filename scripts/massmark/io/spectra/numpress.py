"""Decoding MS-Numpress arrays (Teleman et al. 2014), with no compiled dependency."""

import struct

import numpy as np

from massmark.arrays import Array
from massmark.errors import InputError

_DAMAGED = "a numpress array is damaged. Export it again."


def decode_numpress(data: bytes, scheme: str) -> Array:
    """Decode the scheme `linear`, `pic` or `slof`."""
    if scheme == "pic" or not data:
        return (_half_byte_integers(data) & 0xFFFFFFFF).astype(float)
    scale = struct.unpack(">d", data[:8])[0] if len(data) >= 8 else 0.0
    if len(data) == 8:
        return np.empty(0)
    if not scale > 0 or len(data) % 2 and scheme == "slof":
        raise InputError(_DAMAGED)
    if scheme == "slof":
        with np.errstate(over="ignore"):
            return np.expm1(np.frombuffer(data, "<u2", offset=8) / scale)
    if len(data) < 16 and len(data) != 12:
        raise InputError(_DAMAGED)
    first = np.frombuffer(data[8:16], "<u4").astype(np.int64)
    # What follows the first two values are second differences.
    steps = np.cumsum(np.concatenate([np.diff(first), _half_byte_integers(data[16:])]))
    return np.cumsum(np.concatenate([first[:1], steps])) / scale


def _half_byte_integers(data: bytes) -> Array:
    """Decode 32-bit integers, each a count of leading 0 or f digits and then the other digits."""
    octets = np.frombuffer(data, np.uint8)
    digits = np.column_stack([octets >> 4, octets & 15]).ravel().astype(np.int64)
    stored = np.where(digits <= 8, 8 - digits, 16 - digits)
    jumps, starts, at = (stored + 1).tolist(), [], 0
    while at < len(digits) and not (at == len(digits) - 1 and digits[at] == 0):  # 0 pads a byte
        starts.append(at)
        at += jumps[at]
    if at > len(digits):
        raise InputError(_DAMAGED)
    heads = np.array(starts, np.intp)
    values = np.where(digits[heads] > 8, -(16 ** stored[heads]), 0)
    for place in range(8):
        has = stored[heads] > place
        values[has] += digits[heads[has] + 1 + place] << 4 * place
    return values.astype(np.int32).astype(np.int64)
