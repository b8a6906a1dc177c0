"""What every source of sound has in common."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from timbrel.core.samples import Floats

Random = np.random.Generator


class Note(NamedTuple):
    start: float  # Seconds. It may be negative: the note is then heard from its middle.
    length: float
    pitch: int  # MIDI
    velocity: float  # 0 to 1


class Player(Protocol):
    """One instrument of one collection."""

    @property
    def name(self) -> str: ...

    def play(self, notes: Sequence[Note], samples: int, random: Random) -> Floats:
        """Mono audio at SAMPLE_RATE."""


def pick(random: Random, *options: float) -> float:
    return options[random.integers(len(options))]


def hertz(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def rms(audio: Floats) -> float:
    return float(np.sqrt(audio @ audio / len(audio))) + 1e-9
