"""One pass from samples to the separated blocks that every later stage reads."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from timbrel.analysis.front_end import FrontEnd
from timbrel.analysis.separation import kam
from timbrel.analysis.spectrum import mel_power, power_frames
from timbrel.core.samples import Floats

_BLOCK_WINDOWS = 2


@dataclass(frozen=True)
class Parts:
    """Consecutive frames of a track, as power: two windows of them, or fewer at its end."""

    # (frames, BINS)
    mix: Floats
    harmonic: Floats
    percussive: Floats
    # (frames, MEL_BANDS)
    mix_mel: Floats
    harmonic_mel: Floats
    percussive_mel: Floats


def separated_parts(blocks: Iterable[Floats], front_end: FrontEnd) -> Iterator[Parts]:
    """Separate a stream of mono samples at SAMPLE_RATE, in memory that does not grow with it."""
    context = kam.ITERATIONS * (front_end.harmonic_kernel // 2)
    length = _BLOCK_WINDOWS * front_end.window_frames
    frames = power_frames(blocks, front_end.hop)
    for power, own in kam.with_context(frames, length=length, context=context):
        harmonic, percussive = kam.backfit(power, harmonic_kernel=front_end.harmonic_kernel)
        mix = power[own]
        harmonic, percussive = kam.wiener_powers(mix, harmonic[own], percussive[own])
        yield Parts(
            mix, harmonic, percussive, mel_power(mix), mel_power(harmonic), mel_power(percussive)
        )
