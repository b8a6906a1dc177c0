"""The spatial half of KAM's Algorithm 1: covariances and the multichannel Wiener filter.

Spectra are shaped (frames, channels, 2, bins): real and imaginary parts lie in rows of their own,
because loops over complex numbers do not vectorise. Covariances are (bins, channels, channels).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.analysis.separation.kam import TINY_POWER
from timbrel.analysis.separation.median import running_median
from timbrel.core.samples import Floats

Spectra = Floats
Covariance = NDArray[np.complex128]

# Dual-mono and hard-panned sound has a singular covariance.
REGULARISATION = 1e-4
_TILE_FRAMES = 4  # Memory is the bottleneck, so all steps run on what the cache holds.


@dataclass(frozen=True)
class SpatialModel:
    """Both sources' covariances, in the basis that makes the two diagonal at once.

    Equation 7 then needs no inverse for each cell, only a gain for each direction.
    """

    to_basis: Floats  # (channels, channels, 2, bins)
    from_basis: Floats
    ratios: Floats  # (channels, bins): the harmonic variance where the percussive is 1.

    @classmethod
    def of(cls, harmonic: Covariance, percussive: Covariance) -> "SpatialModel":
        ridge = REGULARISATION * np.eye(harmonic.shape[1])
        whiten = np.linalg.inv(np.linalg.cholesky(percussive + ridge))
        ratios, turn = np.linalg.eigh(whiten @ (harmonic + ridge) @ whiten.conj().mT)
        to_basis = turn.conj().mT @ whiten
        there, back = (split(m.transpose(1, 2, 0)) for m in (to_basis, np.linalg.inv(to_basis)))
        return cls(there, back, np.ascontiguousarray(ratios.T, np.float32))


def split(values: NDArray[np.complexfloating]) -> Spectra:
    """Complex values shaped (..., bins) as (..., 2, bins)."""
    rows = np.empty((*values.shape[:-1], 2, values.shape[-1]), np.float32)
    rows[..., 0, :], rows[..., 1, :] = values.real, values.imag
    return rows


def joined(rows: Spectra) -> NDArray[np.complex64]:
    values = np.empty(rows[..., 0, :].shape, np.complex64)
    values.real, values.imag = rows[..., 0, :], rows[..., 1, :]
    return values


def harmonic_tiles(
    mix: Spectra, own: slice, models: Sequence[SpatialModel], kernels: tuple[int, int]
) -> Iterator[tuple[Spectra, Spectra]]:
    """The frames `own` after one iteration for each of `models`, a few at a time.

    Yields the mix and its harmonic source. The rest is percussive.
    """
    fitted = None
    for model in models:
        powers = np.empty((2, len(mix), mix.shape[-1]), np.float32)
        for rows in _tiles(slice(0, len(mix))):
            turned = _transformed(model.to_basis, mix[rows])
            if fitted is None:  # Each source starts as half of the mix.
                image = turned * np.float32(0.5)
            else:
                image = _transformed(model.to_basis, _estimate(mix, rows, *fitted))
            _observe(turned, image, model.ratios, powers[0, rows], powers[1, rows])
        harmonic, percussive = (running_median(powers[n], kernels[n], axis=n) for n in (0, 1))
        fitted = model, harmonic, percussive
    assert fitted is not None
    for rows in _tiles(own):
        yield mix[rows], _estimate(mix, rows, *fitted)


def _tiles(frames: slice) -> Iterator[slice]:
    for start in range(frames.start, frames.stop, _TILE_FRAMES):
        yield slice(start, min(start + _TILE_FRAMES, frames.stop))


def _estimate(
    mix: Spectra, rows: slice, model: SpatialModel, harmonic: Floats, percussive: Floats
) -> Spectra:
    """Step 3: equation 7 for the harmonic source."""
    turned = _transformed(model.to_basis, mix[rows])
    _filter(turned, harmonic[rows], percussive[rows], model.ratios)
    return _transformed(model.from_basis, turned)


def _transformed(matrices: Floats, spectra: Spectra) -> Spectra:
    out = np.zeros(spectra.shape, np.float32)
    _multiply(matrices, spectra, out)
    return out


@compiled
def _multiply(matrices: Floats, spectra: Spectra, out: Spectra) -> None:
    frames, channels, _, bins = spectra.shape
    for frame in range(frames):
        for i in range(channels):
            real, imaginary = out[frame, i, 0], out[frame, i, 1]
            for j in range(channels):
                a, b = matrices[i, j, 0], matrices[i, j, 1]
                x, y = spectra[frame, j, 0], spectra[frame, j, 1]
                for f in range(bins):
                    real[f] += a[f] * x[f] - b[f] * y[f]
                    imaginary[f] += a[f] * y[f] + b[f] * x[f]


@compiled
def _observe(
    mix: Spectra, image: Spectra, ratios: Floats, harmonics: Floats, percussives: Floats
) -> None:
    """Step 4c for both sources, leaving out the factor that they share."""
    frames, channels, _, bins = mix.shape
    for frame in range(frames):
        harmonic, percussive = harmonics[frame], percussives[frame]
        for f in range(bins):
            harmonic[f] = percussive[f] = 0
        for i in range(channels):
            for part in range(2):
                own, whole, ratio = image[frame, i, part], mix[frame, i, part], ratios[i]
                for f in range(bins):
                    harmonic[f] += own[f] * own[f] / ratio[f]
                for f in range(bins):
                    percussive[f] += (whole[f] - own[f]) * (whole[f] - own[f])


@compiled
def _filter(mix: Spectra, harmonic: Floats, percussive: Floats, ratios: Floats) -> None:
    frames, channels, _, bins = mix.shape
    for frame in range(frames):
        for i in range(channels):
            for part in range(2):
                row = mix[frame, i, part]
                for f in range(bins):
                    own = (harmonic[frame, f] + TINY_POWER) * ratios[i, f]
                    row[f] *= own / (own + percussive[frame, f] + TINY_POWER)


@compiled
def add_directions(image: Spectra, total: NDArray[np.float32]) -> None:
    """Add to the sum over frames in step 4b, which is shaped like a model's matrices."""
    frames, channels, _, bins = image.shape
    weight = np.empty(bins, np.float32)
    for frame in range(frames):
        weight[:] = TINY_POWER
        for i in range(channels):
            x, y = image[frame, i, 0], image[frame, i, 1]
            for f in range(bins):
                weight[f] += x[f] * x[f] + y[f] * y[f]
        for f in range(bins):
            weight[f] = np.float32(1) / weight[f]
        for i in range(channels):
            for j in range(channels):
                a, b = image[frame, i, 0], image[frame, i, 1]
                x, y = image[frame, j, 0], image[frame, j, 1]
                real, imaginary = total[i, j, 0], total[i, j, 1]
                for f in range(bins):
                    real[f] += (a[f] * x[f] + b[f] * y[f]) * weight[f]
                for f in range(bins):
                    imaginary[f] += (b[f] * x[f] - a[f] * y[f]) * weight[f]
