"""The short-time Fourier transform of a stream, and the mel bands that summarise it."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from timbrel.analysis.compiled import compiled
from timbrel.core.samples import SAMPLE_RATE, Floats

FFT_SIZE = 2048  # As long in time as the KAM paper's 4096 at 44,100 Hz.
BINS = FFT_SIZE // 2 + 1
MEL_BANDS = 128
MEL_RANGE = (30.0, 10_000.0)

_SAMPLES_AT_ONCE = 1 << 17  # Keeps the transform's work in the processor's cache.


def hann(size: int) -> Floats:
    """The periodic Hann window."""
    return np.hanning(size + 1)[:-1].astype(np.float32)


def sample_frames(
    blocks: Iterable[Floats], size: int, hop: int, shape: tuple[int, ...] = ()
) -> Iterator[Floats]:
    """Cut blocks shaped (*shape, samples) into frames, in runs shaped (*shape, frames, size).

    Frame `t` is centred on sample `t * hop`, with zeros beyond the ends.
    """
    run = max(1, _SAMPLES_AT_ONCE // (size * math.prod(shape)))
    pending = edge = np.zeros((*shape, size // 2), np.float32)
    for block in chain(blocks, [edge]):
        pending = np.concatenate([pending, block], axis=-1, dtype=np.float32)
        if pending.shape[-1] < size:
            continue
        frames = sliding_window_view(pending, size, axis=-1)[..., ::hop, :]
        for start in range(0, frames.shape[-2], run):
            yield frames[..., start : start + run, :]
        pending = pending[..., frames.shape[-2] * hop :]


def power_frames(blocks: Iterable[Floats], hop: int) -> Iterator[Floats]:
    """Power spectra of mono samples, in runs shaped (frames, BINS). A full-scale sine gives 1."""
    window = 4 * hann(FFT_SIZE)
    for frames in sample_frames(blocks, FFT_SIZE, hop):
        spectra = np.fft.rfft(frames * window, norm="forward")  # Unscaled, it works in doubles.
        power = np.empty(spectra.shape, np.float32)
        _squared_lengths(spectra.view(np.float32).ravel(), power.ravel())
        yield power


@compiled
def _squared_lengths(pairs: Floats, out: Floats) -> None:
    for at in range(len(out)):
        out[at] = pairs[2 * at] * pairs[2 * at] + pairs[2 * at + 1] * pairs[2 * at + 1]


def mel_edges() -> Floats:
    """In hertz. Band `n` rises from edge `n`, peaks at the next and ends at the one after."""
    low, high = np.log1p(np.array(MEL_RANGE) / 700)
    return np.asarray(700 * np.expm1(np.linspace(low, high, MEL_BANDS + 2)))


@cache
def mel_filters() -> Floats:
    """Triangular filters of height 1 on the HTK mel scale, shaped (MEL_BANDS, BINS)."""
    edges = mel_edges()[:, None]
    frequencies = np.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE)
    rising = (frequencies - edges[:-2]) / (edges[1:-1] - edges[:-2])
    falling = (edges[2:] - frequencies) / (edges[2:] - edges[1:-1])
    return np.asarray(np.maximum(0, np.minimum(rising, falling)), np.float32)


@cache
def _mel_tiles() -> list[tuple[slice, slice, Floats]]:
    # The filter matrix is nearly diagonal, so a few dense tiles skip most of its zeros.
    tiles = []
    for first in range(0, MEL_BANDS, 16):
        bands = slice(first, first + 16)
        used = np.flatnonzero(mel_filters()[bands].any(axis=0))
        bins = slice(used[0], used[-1] + 1)
        tiles.append((bands, bins, np.ascontiguousarray(mel_filters()[bands, bins].T)))
    return tiles


def mel_power(power: Floats) -> Floats:
    """Sum power spectra (frames, BINS) into mel bands (frames, MEL_BANDS)."""
    mel = np.empty((len(power), MEL_BANDS), np.float32)
    for bands, bins, weights in _mel_tiles():
        np.matmul(power[:, bins], weights, out=mel[:, bands])
    return mel
