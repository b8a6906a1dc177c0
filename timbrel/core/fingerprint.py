"""Telling copies of one recording from pieces that only sound alike.

A fingerprint is the course of harmony and loudness from a track's first sound to its last. Timbre
plays no part, so the same band in the same studio does not make two pieces match. The format is
stored in libraries: a float32 length in seconds, then SLICES rows of 13 signed bytes.
"""

import math
import struct

import numpy as np

from timbrel.core.samples import Floats

SLICES = 48

_LEAST_CORRELATION = 0.95
_LEAST_LOUDNESS_CORRELATION = 0.8
_LEAST_CHANGE = 1.0  # Steady tones have no course to compare, so they are never called copies.


def make_fingerprint(seconds: float, chroma: Floats, power: Floats) -> bytes:
    """From chroma (SLICES, 12) and power (SLICES,) over the `seconds` that the track sounds."""
    harmony = chroma / (np.linalg.norm(chroma, axis=1, keepdims=True) + 1e-20)
    level = 10 * np.log10(power / power.max() + 1e-6)
    rows = np.column_stack([harmony * 255, level * 4])
    rows = (rows - rows.mean(axis=0)).round().clip(-127, 127)
    return struct.pack("<f", seconds) + bytes(rows.astype(np.int8))


def same_recording(first: bytes, second: bytes) -> bool:
    a, b = (struct.unpack_from("<f", each)[0] for each in (first, second))
    if abs(a - b) > 0.3 + 0.01 * max(a, b):
        return False
    x, y = (
        np.frombuffer(each, np.int8, offset=4).reshape(SLICES, -1).astype(np.float32)
        for each in (first, second)
    )
    if _cosine(x[:, :12], y[:, :12]) <= _LEAST_CORRELATION:
        return False
    if min(x[:, :12].std(), y[:, :12].std()) < _LEAST_CHANGE:
        return False
    is_level = max(x[:, 12].std(), y[:, 12].std()) < 2 * _LEAST_CHANGE
    return bool(is_level) or _cosine(x[:, 12], y[:, 12]) > _LEAST_LOUDNESS_CORRELATION


def _cosine(x: Floats, y: Floats) -> float:
    return float(np.vdot(x, y)) / (math.sqrt(np.vdot(x, x)) * math.sqrt(np.vdot(y, y)) + 1e-9)
