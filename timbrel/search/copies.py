"""The test for copies of one recording: nearly the same vector, and the same fingerprint."""

import math

import numpy as np

from timbrel.core.fingerprint import same_recording
from timbrel.core.samples import Floats
from timbrel.store.catalogue import Entry

# Below this it is another mix or arrangement of the piece, though the fingerprints may agree.
_COPY_COSINE = 0.95


class Recordings:
    """A growing set of recordings, which knows their copies."""

    def __init__(self, columns: int) -> None:
        self._vectors = np.zeros((1, columns), np.float32)
        self._fingerprints: list[bytes] = []

    def add(self, vector: Floats, fingerprint: bytes) -> None:
        count = len(self._fingerprints)
        if count == len(self._vectors):  # Doubling keeps the copying linear.
            self._vectors = np.concatenate([self._vectors, np.zeros_like(self._vectors)])
        self._vectors[count] = _unit(vector)
        self._fingerprints.append(fingerprint)

    def has_copy_of(self, entry: Entry) -> bool:
        close = np.flatnonzero(self._vectors @ _unit(entry.vector) > _COPY_COSINE)
        return any(same_recording(entry.fingerprint, self._fingerprints[row]) for row in close)


def is_copy(entry: Entry, vector: Floats, fingerprint: bytes) -> bool:
    is_close = entry.vector @ vector > _COPY_COSINE * _length(entry.vector) * _length(vector)
    return bool(is_close) and same_recording(entry.fingerprint, fingerprint)


def _length(vector: Floats) -> float:
    return math.sqrt(vector @ vector) + 1e-9


def _unit(vector: Floats) -> Floats:
    return vector / _length(vector)
