"""Non-negative sparse coding of spectra (Fujihara, Klapuri and Plumbley, 2012)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.analysis.separation.parts import Parts
from timbrel.core.samples import Floats

HARMONIC_BINS = 512  # Up to 5.5 kHz, above which partials are too close to tell instruments by.

_MOST_ACTIVE = 128
_TOLERANCE = 1e-3  # Of the penalty: an atom that promises less is not worth a step.

Doubles = NDArray[np.float64]


@dataclass(frozen=True)
class Dictionary:
    atoms: Floats  # (atoms, bins), none negative, none longer than 1.
    penalty: float  # The paper's lambda.

    @cached_property
    def _gram(self) -> Floats:
        return self.atoms @ self.atoms.T

    def encode(self, spectra: Floats) -> Floats:
        """Solve equation 11 for each row of `spectra`: activations shaped (frames, atoms)."""
        gains = spectra @ self.atoms.T - np.float32(self.penalty)
        activations = np.zeros_like(gains)
        _solve(self._gram, gains, _TOLERANCE * self.penalty + 1e-6, activations)
        return activations


def unit_rows(spectra: Floats) -> Floats:
    """Equation 2: every frame has length 1, so that one penalty suits loud and quiet music."""
    lengths = np.linalg.norm(spectra, axis=-1, keepdims=True)
    return np.asarray(spectra / np.maximum(lengths, np.float32(1e-20)))


def harmonic_spectra(parts: Parts, frames: NDArray[np.intp]) -> Floats:
    """What the harmonic dictionary codes. Roots of magnitudes give weak partials a say."""
    return unit_rows(np.sqrt(np.sqrt(parts.harmonic[frames, :HARMONIC_BINS])))


def percussive_spectra(parts: Parts, frames: NDArray[np.intp]) -> Floats:
    """What the percussive dictionary codes. Noise has no fine structure, so mel bands serve."""
    return unit_rows(np.sqrt(np.sqrt(parts.percussive_mel[frames])))


@compiled
def _solve(gram: Floats, gains: Floats, tolerance: float, activations: Floats) -> None:
    """Lawson and Hanson's active-set method, on the Gram matrix."""
    size = len(gram)
    active = np.empty(_MOST_ACTIVE, np.int64)
    weights = np.empty(_MOST_ACTIVE)
    wanted = np.empty(_MOST_ACTIVE)
    factor = np.empty((_MOST_ACTIVE, _MOST_ACTIVE))
    slope = np.empty(size, np.float32)
    for frame in range(len(gains)):
        gain, count = gains[frame], 0
        for _ in range(4 * _MOST_ACTIVE):
            best = _steepest(gram, gain, active, weights, count, slope)
            if slope[best] <= tolerance or count == _MOST_ACTIVE:
                break
            active[count], weights[count] = best, 0.0
            _extend_cholesky(gram, active, count, factor)
            count += 1
            while True:
                _solve_cholesky(factor, gain, active, count, wanted)
                # Go toward the unconstrained optimum until a weight reaches zero, and drop it.
                step, blocking = 1.0, -1
                for i in range(count):
                    if wanted[i] < 0 and weights[i] < step * (weights[i] - wanted[i]):
                        step, blocking = weights[i] / (weights[i] - wanted[i]), i
                for i in range(count):
                    weights[i] = max(0.0, weights[i] + step * (wanted[i] - weights[i]))
                if blocking < 0:
                    break
                count -= 1
                for i in range(blocking, count):
                    active[i], weights[i] = active[i + 1], weights[i + 1]
                    _extend_cholesky(gram, active, i, factor)
        for i in range(count):
            activations[frame, active[i]] += weights[i]


@compiled
def _steepest(
    gram: Floats,
    gain: Floats,
    active: NDArray[np.int64],
    weights: Doubles,
    count: int,
    slope: Floats,
) -> int:
    for atom in range(len(slope)):
        slope[atom] = gain[atom]
    for i in range(count):
        row, weight = gram[active[i]], np.float32(weights[i])
        for atom in range(len(slope)):
            slope[atom] -= weight * row[atom]
    best, most = 0, slope[0]
    for atom in range(len(slope)):
        if slope[atom] > most:
            best, most = atom, slope[atom]
    return best


@compiled
def _extend_cholesky(gram: Floats, active: NDArray[np.int64], row: int, factor: Doubles) -> None:
    for column in range(row + 1):
        value = float(gram[active[row], active[column]])
        for k in range(column):
            value -= factor[row, k] * factor[column, k]
        if column < row:
            factor[row, column] = value / factor[column, column]
        else:
            factor[row, row] = np.sqrt(max(value, 1e-7))  # Two atoms may be all but equal.


@compiled
def _solve_cholesky(
    factor: Doubles, gain: Floats, active: NDArray[np.int64], count: int, out: Doubles
) -> None:
    for i in range(count):
        value = float(gain[active[i]])
        for k in range(i):
            value -= factor[i, k] * out[k]
        out[i] = value / factor[i, i]
    for i in range(count - 1, -1, -1):
        solved = out[i] = out[i] / factor[i, i]
        for k in range(i):
            out[k] -= factor[i, k] * solved
