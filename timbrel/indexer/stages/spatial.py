"""The spatial half of KAM's Algorithm 1: covariances and the multichannel Wiener filter.

Spectra are shaped (channels, frames, bins), and covariances (bins, channels, channels).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis import Floats
from timbrel.indexer.stages.compiled import compiled
from timbrel.indexer.stages.kam import TINY_POWER
from timbrel.indexer.stages.median import running_median

Spectra = NDArray[np.complex64]
Covariance = NDArray[np.complex128]

# Dual-mono and hard-panned sound has a singular covariance.
REGULARISATION = 1e-4


@dataclass(frozen=True)
class SpatialModel:
    """Both sources' covariances, in the basis that makes the two diagonal at once.

    Equation 7 then needs no inverse for each cell, only a gain for each direction.
    """

    to_basis: Spectra  # (channels, channels, bins)
    from_basis: Spectra
    ratios: Floats  # (channels, bins): the harmonic variance where the percussive is 1.

    @classmethod
    def of(cls, harmonic: Covariance, percussive: Covariance) -> "SpatialModel":
        ridge = REGULARISATION * np.eye(harmonic.shape[1])
        whiten = np.linalg.inv(np.linalg.cholesky(percussive + ridge))
        ratios, turn = np.linalg.eigh(whiten @ (harmonic + ridge) @ whiten.conj().mT)
        to_basis = turn.conj().mT @ whiten
        return cls(
            np.ascontiguousarray(to_basis.transpose(1, 2, 0), np.complex64),
            np.ascontiguousarray(np.linalg.inv(to_basis).transpose(1, 2, 0), np.complex64),
            np.ascontiguousarray(ratios.T, np.float32),
        )


def harmonic_image(
    mix: Spectra, models: Sequence[SpatialModel], harmonic_kernel: int, percussive_kernel: int
) -> Spectra:
    """The harmonic source after one iteration for each of `models`. The rest is percussive."""
    image: Spectra = mix * np.float32(0.5)
    for model in models:
        powers = np.zeros((2, *mix.shape[1:]), np.float32)
        turned = _transformed(model.to_basis, mix)
        _observe(turned, _transformed(model.to_basis, image), model.ratios, powers)
        harmonic = running_median(powers[0], harmonic_kernel, axis=0)
        percussive = running_median(powers[1], percussive_kernel, axis=1)
        _filter(turned, harmonic, percussive, model.ratios)
        image = _transformed(model.from_basis, turned)
    return image


def direction_sum(image: Spectra) -> Covariance:
    """The sum over frames in step 4b. Times channels over frames, it is the covariance."""
    channels, _, bins = image.shape
    total = np.zeros((channels, channels, bins), np.complex64)
    _add_directions(np.ascontiguousarray(image), total)
    return total.transpose(2, 0, 1).astype(np.complex128)


def _transformed(matrices: Spectra, spectra: Spectra) -> Spectra:
    out = np.zeros(spectra.shape, np.complex64)
    _multiply(matrices, spectra, out)
    return out


@compiled
def _multiply(matrices: Spectra, spectra: Spectra, out: Spectra) -> None:
    channels, frames, bins = spectra.shape
    for frame in range(frames):
        for i in range(channels):
            for j in range(channels):
                for f in range(bins):
                    out[i, frame, f] += matrices[i, j, f] * spectra[j, frame, f]


@compiled
def _observe(mix: Spectra, image: Spectra, ratios: Floats, powers: Floats) -> None:
    """Step 4c for both sources, leaving out the factor that they share."""
    channels, frames, bins = mix.shape
    for frame in range(frames):
        for i in range(channels):
            for f in range(bins):
                own = image[i, frame, f]
                rest = mix[i, frame, f] - own
                powers[0, frame, f] += (own.real * own.real + own.imag * own.imag) / ratios[i, f]
                powers[1, frame, f] += rest.real * rest.real + rest.imag * rest.imag


@compiled
def _filter(mix: Spectra, harmonic: Floats, percussive: Floats, ratios: Floats) -> None:
    channels, frames, bins = mix.shape
    for frame in range(frames):
        for i in range(channels):
            for f in range(bins):
                own = (harmonic[frame, f] + TINY_POWER) * ratios[i, f]
                mix[i, frame, f] *= own / (own + percussive[frame, f] + TINY_POWER)


@compiled
def _add_directions(image: Spectra, total: Spectra) -> None:
    channels, frames, bins = image.shape
    trace = np.empty(bins, np.float32)
    for frame in range(frames):
        trace[:] = TINY_POWER
        for i in range(channels):
            for f in range(bins):
                value = image[i, frame, f]
                trace[f] += value.real * value.real + value.imag * value.imag
        for f in range(bins):
            trace[f] = np.float32(1) / trace[f]
        for i in range(channels):
            for j in range(channels):
                for f in range(bins):
                    total[i, j, f] += image[i, frame, f] * image[j, frame, f].conjugate() * trace[f]
