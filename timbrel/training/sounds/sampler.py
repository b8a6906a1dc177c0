"""Playing music on recordings of single notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from timbrel.analysis.compiled import compiled
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training.sounds.player import Note, Random

# Samples are kept oversampled, so that linear interpolation adds little noise.
STORED_RATE = 2 * SAMPLE_RATE


@dataclass(frozen=True)
class Sample:
    audio: Floats
    pitch: float
    rate: float = STORED_RATE
    loop: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class Sampler:
    """Plays each note on a recording near it in pitch."""

    name: str
    recordings: Sequence[Sample]
    decays: bool = False  # Whether looped notes die away, as struck and plucked ones do.

    def play(self, notes: Sequence[Note], samples: int, random: Random) -> Floats:
        out = np.zeros(samples, np.float32)
        pitches = np.array([sample.pitch for sample in self.recordings])
        # Reaching for a farther recording moves the formants, like a slightly different instrument.
        reach, release = random.normal(0, 1.3), random.uniform(0.03, 0.15)
        for note in notes:
            pitch = float(note.pitch)
            while pitch > pitches.max() + 7:
                pitch -= 12
            while pitch < pitches.min() - 6:
                pitch += 12
            distances = np.abs(pitches - pitch - reach) + random.uniform(0, 1, len(pitches))
            sample = self.recordings[int(distances.argmin())]
            speed = 2 ** ((pitch - sample.pitch + random.normal(0, 0.04)) / 12)
            fade = random.uniform(0.8, 2.0) if self.decays and sample.loop[1] else 0.0
            _add(out, sample, note, speed, release, fade)
        return out


@dataclass(frozen=True)
class DrumKit:
    """Plays General MIDI drum notes on recorded hits."""

    name: str
    hits: Mapping[int, Sequence[Sample]]

    def play(self, notes: Sequence[Note], samples: int, random: Random) -> Floats:
        out = np.zeros(samples, np.float32)
        keys = list(self.hits)
        for pitch in sorted({note.pitch for note in notes}):
            choices = self.hits[pitch if pitch in keys else keys[random.integers(len(keys))]]
            sample = choices[int(random.integers(len(choices)))]
            speed = 2 ** random.normal(0, 0.13)
            ring = random.uniform(0.1, 0.4) if random.random() < 0.2 else 2.0
            for note in notes:
                if note.pitch == pitch:
                    _add(out, sample, note._replace(length=ring), speed, 0.05, 0.0)
        return out


def _add(
    out: Floats, sample: Sample, note: Note, speed: float, release: float, fade: float
) -> None:
    _mix_in(
        out,
        sample.audio,
        int(note.start * SAMPLE_RATE),
        int(note.length * SAMPLE_RATE),
        float(speed * sample.rate / SAMPLE_RATE),
        float(note.velocity**1.5),
        float(np.exp(-fade / SAMPLE_RATE)),
        float(np.exp(-1 / (release * SAMPLE_RATE))),
        *sample.loop,
    )


@compiled
def _mix_in(
    out: Floats,
    audio: Floats,
    start: int,
    held: int,
    step: float,
    gain: float,
    sustain: float,
    release: float,
    loop_start: int,
    loop_end: int,
) -> None:
    position = 0.0
    for at in range(start, len(out)):
        if loop_end and position >= loop_end:
            position -= loop_end - loop_start
        whole = int(position)
        if whole + 1 >= len(audio) or gain < 1e-3:
            return
        if at >= 0:
            out[at] += gain * (
                audio[whole] + (position - whole) * (audio[whole + 1] - audio[whole])
            )
        gain *= sustain if at - start < held else release
        position += step
