"""Speakers and singers for the excerpts, and whether each is a woman or a man."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr
from scipy.ndimage import uniform_filter1d

from timbrel.audio.decode import read_mono
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training.sounds.player import Random, hertz, rms
from timbrel.training.sounds.players.singers import resung
from timbrel.training.sounds.studio import SPEECH_PACKAGES, package_files

# The files of each singer of `voice/`. The sources do not say who sings in the last ones.
_SINGERS = (
    ("nit/*", "female"), ("vocalset/*_f_*", "female"), ("sms/*female*", "female"),
    ("pjs/*", "male"), ("vocalset/*_m_*", "male"), ("sms/*vignesh*", "male"),
    ("eif/*lead*", ""), ("eif/*bgvox*", ""), ("vocadito/*", ""),
)  # fmt: skip
_FISH = (("*-m-*.ogg", "female"), ("*-v-*.ogg", "male"), ("*-[!mv]-*.ogg", ""))
_TAKES = 60
_RESUNG_TAKES, _RESUNG_SECONDS = 16, 5
_FRAME_MILLISECONDS = 10.0
# The vocoder moves formants with the pitch, so a voice is kept only within its own range.
_RANGES = {"female": (hertz(59), np.inf), "male": (0, hertz(62)), "": (0, np.inf)}


@dataclass(frozen=True)
class Voice:
    name: str
    sex: str  # "female", "male", or empty where that is unknown.
    takes: list[Floats]

    def phrases(self, samples: int, random: Random, *, pause: float) -> Floats:
        """Takes one after another, up to `pause` seconds apart."""
        speed = 2 ** (random.normal(0, 1) / 12)
        parts: list[Floats] = []
        while sum(map(len, parts)) < samples * speed + 64:
            take = self.takes[random.integers(len(self.takes))]
            start = random.integers(max(1, len(take) - samples // 2))
            gap = np.zeros(int(random.uniform(0, pause) * SAMPLE_RATE), np.float32)
            parts += [take[start:] / np.float32(rms(take)), gap]
        return np.asarray(soxr.resample(np.concatenate(parts), speed, 1, "LQ")[:samples])


def speakers(debian: Path) -> list[Voice]:
    voices = []
    for package in SPEECH_PACKAGES:
        for pattern, sex in _FISH:
            files = sorted(package_files(debian, package, pattern))
            takes = [read_mono(path, end=8) for path in files[:: len(files) // _TAKES + 1]]
            voices.append(Voice(f"{package} {sex}".strip(), sex, takes))
    return voices


def singers(data: Path) -> list[Voice]:
    folder = data / "voice"
    return [
        Voice(pattern, sex, [read_mono(path, end=40) for path in sorted(folder.glob(pattern))])
        for pattern, sex in _SINGERS
    ]


def with_new_throat(voice: Voice, random: Random, *, spoken: bool) -> Voice:
    """The voice sings other notes, through a vocoder."""
    lowest, highest = _RANGES[voice.sex]
    size, takes = _RESUNG_SECONDS * SAMPLE_RATE, list[Floats]()
    while len(takes) < _RESUNG_TAKES:
        take = voice.takes[random.integers(len(voice.takes))]
        cut = take[random.integers(max(1, len(take) - size)) :][:size]
        versions = resung(cut, random, spoken=spoken, versions=2)
        takes += [sung for sung in versions if lowest < _pitch(sung) < highest]
    return Voice(voice.name, voice.sex, takes)


def respoken(voice: Voice, random: Random) -> Voice:
    """The voice speaks through the vocoder, whose sound would otherwise be a sign of singing."""
    return Voice(voice.name, voice.sex, [_as_a_machine(take, random) for take in voice.takes])


def _as_a_machine(take: Floats, random: Random) -> Floats:
    """Flatter in pitch and smoother in timbre."""
    import pyworld

    signal = take.astype(np.float64)
    pitch, times = pyworld.dio(signal, SAMPLE_RATE, frame_period=_FRAME_MILLISECONDS)
    voiced = pitch > 0
    if not voiced.any():
        return take
    octaves = np.log2(np.interp(times, times[voiced], pitch[voiced]))
    octaves = uniform_filter1d(octaves, random.integers(1, 15))
    usual = np.median(octaves)
    octaves = usual + random.normal(0, 0.2) + random.uniform(0.2, 1) * (octaves - usual)
    envelope = pyworld.cheaptrick(signal, pitch, times, SAMPLE_RATE)
    envelope = np.exp(uniform_filter1d(np.log(envelope), random.integers(1, 8), axis=0))
    breath = np.where(voiced[:, None], 0.001, 0.999) * np.ones_like(envelope)
    said = pyworld.synthesize(
        2**octaves * voiced, envelope, breath, SAMPLE_RATE, _FRAME_MILLISECONDS
    )
    return np.asarray(said, np.float32)


def _pitch(take: Floats) -> float:
    import pyworld

    pitches, _ = pyworld.dio(take.astype(np.float64), SAMPLE_RATE, frame_period=40.0)
    return float(np.median(pitches[pitches > 0])) if pitches.any() else 0.0
