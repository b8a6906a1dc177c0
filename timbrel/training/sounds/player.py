"""What every source of sound has in common."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from timbrel.core.samples import Floats

Random = np.random.Generator
Source = TypeVar("Source")


class Note(NamedTuple):
    start: float  # Seconds. It may be negative: the note is then heard from its middle.
    length: float
    pitch: int  # MIDI
    velocity: float  # 0 to 1


class Player(Protocol):
    """One instrument of one collection."""

    @property
    def name(self) -> str: ...

    @property
    def compass(self) -> tuple[int, int]:
        """The lowest and the highest pitch that it can play."""

    def play(self, notes: Sequence[Note], samples: int, random: Random) -> Floats:
        """Mono audio at SAMPLE_RATE."""


ANY_PITCH = (12, 120)


def within(notes: Sequence[Note], low: int, high: int) -> list[Note]:
    """Notes outside a range, which spans an octave at least, move into it by octaves."""

    def folded(pitch: int) -> int:
        return pitch + 12 * (max(0, (low - pitch + 11) // 12) - max(0, (pitch - high + 11) // 12))

    return [note._replace(pitch=folded(note.pitch)) for note in notes]


def pick(random: Random, *options: float) -> float:
    return options[random.integers(len(options))]


def draw(weighted: Sequence[tuple[Source, float]], random: Random) -> Source:
    weights = np.array([weight for _, weight in weighted])
    return weighted[random.choice(len(weighted), p=weights / weights.sum())][0]


def hertz(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def rms(audio: Floats) -> float:
    return float(np.sqrt(audio @ audio / len(audio))) + 1e-9
