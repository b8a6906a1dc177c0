"""Harmonic/percussive separation by kernel additive modelling (FitzGerald et al., 2014)."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.analysis.separation.median import running_median
from timbrel.core.samples import Floats

KERNEL = 17
ITERATIONS = 2

# Far below any sound, and far above the subnormal numbers on which processors crawl.
TINY_POWER = np.float32(1e-24)


def backfit(
    power: Floats,
    *,
    iterations: int = ITERATIONS,
    harmonic_kernel: int = KERNEL,
    percussive_kernel: int = KERNEL,
) -> tuple[Floats, Floats]:
    """Algorithm 1 with every spatial covariance fixed at the identity, as it is for mono.

    `power` (frames, bins) is the mixture's power, averaged over channels. Returns the harmonic and
    the percussive spectrogram models, up to a common factor.
    """
    harmonic = percussive = power
    for iteration in range(iterations):
        if iteration:
            harmonic, percussive = wiener_powers(power, harmonic, percussive)
        harmonic = running_median(harmonic, harmonic_kernel, axis=0)
        percussive = running_median(percussive, percussive_kernel, axis=1)
    return harmonic, percussive


def wiener_powers(power: Floats, harmonic: Floats, percussive: Floats) -> tuple[Floats, Floats]:
    """The power of each source, once the Wiener filter (equation 7) has shared out the mixture."""
    parts = np.empty((2, *power.shape), np.float32)
    _share(power, harmonic, percussive, parts)
    return parts[0], parts[1]


@compiled
def _share(power: Floats, harmonic: Floats, percussive: Floats, parts: Floats) -> None:
    for frame in range(power.shape[0]):
        for band in range(power.shape[1]):
            h = harmonic[frame, band] + TINY_POWER
            p = percussive[frame, band] + TINY_POWER
            scale = np.float32(1) / (h + p)
            parts[0, frame, band] = power[frame, band] * (h * scale) ** 2
            parts[1, frame, band] = power[frame, band] * (p * scale) ** 2


def with_context(
    blocks: Iterable[NDArray[Any]], *, length: int, context: int
) -> Iterator[tuple[NDArray[Any], slice]]:
    """Regroup a stream into runs of `length` rows, each with up to `context` rows on both sides.

    Yields the rows and the slice of them that is the run. With enough context, filtering each
    gives exactly what filtering the whole stream would.
    """
    pending: list[NDArray[Any]] = []
    before = 0
    for block in blocks:
        pending.append(block)
        while sum(map(len, pending)) >= before + length + context:
            rows = pending[0] if len(pending) == 1 else np.concatenate(pending)
            end = before + length
            yield rows[: end + context], slice(before, end)
            before = min(context, end)
            pending = [rows[end - before :]]
    if sum(map(len, pending)) > before:
        rows = np.concatenate(pending)
        for start in range(before, len(rows), length):
            yield rows, slice(start, min(start + length, len(rows)))
