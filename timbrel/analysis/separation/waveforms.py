"""KAM from samples to samples, for any number of channels and in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import scipy.fft

from timbrel.analysis.separation import kam
from timbrel.analysis.separation.spatial import (
    SpatialModel,
    Spectra,
    add_directions,
    harmonic_tiles,
    joined,
    split,
)
from timbrel.analysis.spectrum import hann, sample_frames
from timbrel.core.errors import UsageError
from timbrel.core.samples import Floats

# Starts the stream of blocks, shaped (channels, samples), again from its beginning.
Source = Callable[[], Iterable[Floats]]

_CELLS_AT_ONCE = 1 << 20
_TILES_AT_ONCE = 4
_LARGEST_FFT = 1 << 16
_LARGEST_KERNEL = 255
_MOST_ITERATIONS = 20


@dataclass(frozen=True)
class Settings:
    fft_size: int = 4096
    hop: int = 1024
    harmonic_kernel: int = kam.KERNEL
    percussive_kernel: int = kam.KERNEL
    iterations: int = kam.ITERATIONS
    spatial: bool = True

    @property
    def kernels(self) -> tuple[int, int]:
        return self.harmonic_kernel, self.percussive_kernel

    def __post_init__(self) -> None:
        if self.fft_size % 2 or not 16 <= self.fft_size <= _LARGEST_FFT:
            raise UsageError(f"the FFT size must be an even number from 16 to {_LARGEST_FFT}")
        if not 1 <= self.hop <= self.fft_size // 2:
            raise UsageError("the hop must be from 1 to half the FFT size")
        for kernel in self.kernels:
            if kernel % 2 == 0 or not 1 <= kernel <= _LARGEST_KERNEL:
                raise UsageError(f"a kernel's length must be an odd number up to {_LARGEST_KERNEL}")
        if not 1 <= self.iterations <= _MOST_ITERATIONS:
            raise UsageError(f"the iterations must number from 1 to {_MOST_ITERATIONS}")


def separate_stream(
    source: Source, channels: int, settings: Settings
) -> Iterator[tuple[Floats, Floats]]:
    """Harmonic and percussive blocks that add up to the source.

    A spatial covariance is an average over the whole signal, so the source is read once for each
    iteration before the pass that separates it.
    """
    models: list[SpatialModel] = []
    if settings.spatial and channels > 1:
        for _ in range(settings.iterations):
            models.append(_next_model(source, channels, settings, models))

    unmatched = [np.zeros((channels, 0), np.float32)]  # Input whose harmonic part is to come.

    def remembered() -> Iterator[Floats]:
        for block in source():
            unmatched.append(block)
            yield block

    images = (
        image
        for mix, own in _spectra(remembered(), channels, settings, settings.iterations)
        for image in _harmonic(mix, own, settings, models)
    )
    for harmonic in _overlap_add(images, channels, settings):
        waiting = unmatched[0] if len(unmatched) == 1 else np.concatenate(unmatched, axis=1)
        harmonic = harmonic[:, : waiting.shape[1]]
        unmatched[:] = [waiting[:, harmonic.shape[1] :]]
        yield harmonic, waiting[:, : harmonic.shape[1]] - harmonic


def _harmonic(
    mix: Spectra, own: slice, settings: Settings, models: list[SpatialModel]
) -> Iterator[Spectra]:
    if models:
        tiles = (image for _, image in harmonic_tiles(mix, own, models, settings.kernels))
        while some := list(islice(tiles, _TILES_AT_ONCE)):
            yield np.concatenate(some)
        return
    harmonic, percussive = kam.backfit(
        np.einsum("tcpf,tcpf->tf", mix, mix) / np.float32(mix.shape[1]),
        iterations=settings.iterations,
        harmonic_kernel=settings.harmonic_kernel,
        percussive_kernel=settings.percussive_kernel,
    )
    harmonic = harmonic[own] + kam.TINY_POWER
    mask = harmonic / (harmonic + percussive[own] + kam.TINY_POWER)
    yield np.asarray(mix[own] * mask[:, None, None], np.float32)


def _next_model(
    source: Source, channels: int, settings: Settings, models: list[SpatialModel]
) -> SpatialModel:
    totals = np.zeros((2, channels, channels, 2, settings.fft_size // 2 + 1))
    frames = 0
    for mix, own in _spectra(source(), channels, settings, len(models)):
        frames += own.stop - own.start
        sums = np.zeros((2, channels, *mix.shape[1:]), np.float32)
        if models:
            for whole, image in harmonic_tiles(mix, own, models, settings.kernels):
                add_directions(image, sums[0])
                add_directions(whole - image, sums[1])
        else:  # Both sources start as half of the mix.
            add_directions(mix[own], sums[0])
            sums[1] = sums[0]
        totals += sums
    covariances = (totals[..., 0, :] + 1j * totals[..., 1, :]) * channels / max(frames, 1)
    return SpatialModel.of(*covariances.transpose(0, 3, 1, 2))


def _spectra(
    blocks: Iterable[Floats], channels: int, settings: Settings, iterations: int
) -> Iterator[tuple[Spectra, slice]]:
    window = hann(settings.fft_size)
    spectra = (
        split(scipy.fft.rfft(frames * window).swapaxes(0, 1))
        for frames in sample_frames(blocks, settings.fft_size, settings.hop, (channels,))
    )
    if not iterations:  # No median needs neighbours yet.
        return ((rows, slice(0, len(rows))) for rows in spectra)
    context = iterations * (settings.harmonic_kernel // 2)
    length = max(16, 2 * context, _CELLS_AT_ONCE // (channels * settings.fft_size // 2))
    return kam.with_context(spectra, length=length, context=context)


def _overlap_add(images: Iterable[Spectra], channels: int, settings: Settings) -> Iterator[Floats]:
    size, hop, window = settings.fft_size, settings.hop, hann(settings.fft_size)
    # The last row sums the squared windows, which the others are divided by.
    tail = np.zeros((channels + 1, size - hop), np.float32)
    lead = size // 2

    def finished(sums: Floats) -> Floats:
        return np.asarray(sums[:-1, lead:] / np.maximum(sums[-1, lead:], np.float32(1e-6)))

    for image in images:
        frames = scipy.fft.irfft(joined(image), size).swapaxes(0, 1)
        frames *= window
        done = frames.shape[1] * hop
        sums = np.pad(tail, ((0, 0), (0, done)))
        for number in range(frames.shape[1]):
            sums[:-1, number * hop : number * hop + size] += frames[:, number]
            sums[-1, number * hop : number * hop + size] += window * window
        yield finished(sums[:, :done])
        tail, lead = sums[:, done:], max(0, lead - done)
    yield finished(tail)
