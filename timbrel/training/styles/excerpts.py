"""Twelve seconds each of real music, of made-up songs, of voices, and of mixtures of those."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.fft
import soxr

from timbrel.analysis.front_end import WINDOW_SAMPLES
from timbrel.audio.decode import AudioFile
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training.measures.made_sounds import Band
from timbrel.training.measures.songs import Song
from timbrel.training.measures.styles import STYLES
from timbrel.training.real.sources import real_sources
from timbrel.training.sounds import effects
from timbrel.training.sounds.player import Random, pick, rms
from timbrel.training.styles import voices
from timbrel.training.styles.voices import Voice

SAMPLES = 4 * WINDOW_SAMPLES
_PLAYED_STYLES = (
    "rock", "metal", "ballad", "pop", "disco", "disco", "hip-hop", "hip-hop", "hip-hop", "reggae",
    "reggae", "rocksteady", "country", "country", "two-step", "shuffle", "shuffle", "twelve-eight",
    "swing", "slow jazz", "bossa", "singer", "classical", "baroque",
)  # fmt: skip
_ROOMS = 40
# General MIDI programs.
_CHOIRS, _DISTORTED = (52, 52, 53), (29, 30)
_QUIET_BASSES, _LOUD_BASSES, _BASSES_WITHOUT_DRUMS = (32, 33), (33, 34, 35, 38), (32, 42)


class Excerpt(NamedTuple):
    audio: Floats
    music: str = ""  # The recording's folder and name, or the made-up song's style.
    voice: str = ""  # The name of the voice that was added.
    sex: str = ""
    manner: str = ""  # What that voice does: "speech", "rap", "song" or "choir".


class _SongBand(Band):
    def backing(self, name: str, random: Random, *, has_tune: bool) -> Floats:
        style = STYLES[name]
        song = Song(style, SAMPLES / SAMPLE_RATE, random, is_free=False)
        basses: tuple[int, ...] = _QUIET_BASSES if style.is_quiet else _LOUD_BASSES
        basses = basses if style.kick else _BASSES_WITHOUT_DRUMS
        lines = [(random.choice(basses), song.bass())]
        for program in random.choice(style.players, 2):
            lines.append((program, song.accompaniment(is_distorted=program in _DISTORTED)))
        if has_tune:
            lines.append((random.choice(style.players), song.tune()))
        parts = [self._played(program, notes, random) for program, notes in lines]
        if style.kick:
            parts.append(self._drummed(song, random) * (0.6 if style.is_quiet else 1.5))
        return np.asarray(sum(part[:SAMPLES] * _gain(random.normal(0, 3)) for part in parts))

    def choir(self, random: Random) -> list[Floats]:
        song = Song(STYLES["classical"], SAMPLES / SAMPLE_RATE, random, is_free=True)
        lines = (song.accompaniment(is_distorted=False), song.tune())
        return [self._played(int(pick(random, *_CHOIRS)), notes, random) for notes in lines]


class Excerpts:
    """Each kind takes the excerpt's number, so that the recordings take turns."""

    def __init__(self, data: Path, debian: Path) -> None:
        self._data, self._debian = data, debian
        self.kinds: dict[str, Callable[[int, Random], Excerpt]] = {
            "music": self._music,
            "sung": self._sung,
            "songs": self._song,
            "voices": self._voices,
        }

    def _music(self, number: int, random: Random) -> Excerpt:
        excerpt = self._recording(number, random)
        if number < len(self._recordings):
            return excerpt
        return excerpt._replace(audio=_produced(excerpt.audio, random))

    def _sung(self, number: int, random: Random) -> Excerpt:
        manner = str(random.choice(["song", "rap", "choir", "speech"], p=[0.7, 0.16, 0.08, 0.06]))
        return self._with_voice(self._recording(number, random), manner, random)

    def _song(self, number: int, random: Random) -> Excerpt:
        name = _PLAYED_STYLES[number % len(_PLAYED_STYLES)]
        may_be_sung = name not in ("classical", "baroque")
        is_sung = name == "hip-hop" or (may_be_sung and random.random() < 0.6)
        backing = Excerpt(self._band.backing(name, random, has_tune=not is_sung), name)
        if is_sung:
            return self._with_voice(backing, "rap" if name == "hip-hop" else "song", random)
        return backing._replace(audio=_produced(_in_a_room(backing.audio, random), random))

    def _voices(self, number: int, random: Random) -> Excerpt:
        manner = ("speech", "choir", "speech", "song", "choir")[number % 5]
        return self._with_voice(Excerpt(np.zeros(SAMPLES, np.float32)), manner, random)

    def _recording(self, number: int, random: Random) -> Excerpt:
        path = self._recordings[number % len(self._recordings)]
        speed = 1.0 if number < len(self._recordings) else 2 ** random.uniform(-0.2, 0.2)
        seconds = SAMPLES / SAMPLE_RATE * speed + 0.1
        with AudioFile(path) as file:
            start = random.uniform(0, max(0, 0.95 * file.stated_duration - seconds))
            audio = np.concatenate(list(file.mono(start, start + seconds)))
        audio = np.resize(soxr.resample(audio, speed, 1, "MQ"), SAMPLES)
        return Excerpt(audio, f"{path.parent.name}/{path.name}")

    def _with_voice(self, backing: Excerpt, manner: str, random: Random) -> Excerpt:
        if manner == "choir":
            voice, audio = Voice("choir", "", []), self._choir(random)
        else:
            choices = self._singers if manner == "song" else self._speakers
            voice = choices[random.integers(len(choices))]
            audio = voice.phrases(SAMPLES, random, pause=0.02 if manner == "rap" else 0.8)
            if manner != "speech" and random.random() < 0.3:
                audio = effects.doubled(audio, random)
            audio = _in_a_room(effects.compressed(audio / np.float32(rms(audio)), random), random)
        level = random.normal(18 if manner == "speech" else -1.5, 2.5)
        mix = backing.audio / rms(backing.audio) + audio / rms(audio) * _gain(level)
        return Excerpt(_produced(mix, random), backing.music, voice.name, voice.sex, manner)

    def _choir(self, random: Random) -> Floats:
        """Slow chords from a soundfont's choir, or a crowd of the singers, in a hall."""
        if random.random() < 0.6:
            parts = self._band.choir(random)
        else:
            chosen = random.integers(len(self._singers), size=8)
            parts = [self._singers[at].phrases(SAMPLES, random, pause=0.2) for at in chosen]
        crowd = effects.doubled(np.sum([part[:SAMPLES] for part in parts], axis=0), random)
        return _in_a_room(crowd, random, is_hall=True)

    @cached_property
    def _recordings(self) -> list[Path]:
        paths = [source.path for source in real_sources(self._data, self._debian)]
        return [paths[at] for at in np.random.default_rng(0).permutation(len(paths))]

    @cached_property
    def _band(self) -> _SongBand:
        return _SongBand(self._debian)

    @cached_property
    def _real_speakers(self) -> list[Voice]:
        return voices.speakers(self._debian)

    @cached_property
    def _speakers(self) -> list[Voice]:
        random, real = np.random.default_rng(0), self._real_speakers
        return real + [voices.respoken(voice, random) for voice in real]

    @cached_property
    def _singers(self) -> list[Voice]:
        random, real = np.random.default_rng(0), voices.singers(self._data)
        phrased = [voice for voice in real if not voice.name.startswith(("vocalset", "eif/*bg"))]
        resung = [voices.with_new_throat(voice, random, spoken=False) for voice in phrased]
        for voice in self._real_speakers:
            resung.append(voices.with_new_throat(voice, random, spoken=True))
        return real + phrased + resung


def _gain(decibels: float) -> np.float32:
    return np.float32(10 ** (decibels / 20))


def _in_a_room(audio: Floats, random: Random, *, is_hall: bool = False) -> Floats:
    response = effects.room(SAMPLES, int(random.integers(_ROOMS)), is_hall)
    echo = scipy.fft.irfft(scipy.fft.rfft(audio) * response, SAMPLES)
    return np.asarray(audio + echo * _gain(random.normal(3 if is_hall else -14, 5)), np.float32)


def _produced(audio: Floats, random: Random) -> Floats:
    coloured = effects.filtered(audio.astype(np.float32), effects.equaliser(SAMPLES, random, 2))
    return effects.mastered(coloured, random)
