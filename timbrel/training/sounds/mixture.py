"""One labelled training mixture: an ensemble chosen, arranged, played, mixed and mastered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import scipy.fft

from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training.sounds import effects
from timbrel.training.sounds.arrangement import choose_ensemble, write_part
from timbrel.training.sounds.patterns import Passage
from timbrel.training.sounds.player import Random, rms
from timbrel.training.sounds.studio import Studio

Source = TypeVar("Source")

SAMPLES = 3 << 15
_ROOMS = 150
_REAL_MUSIC_SHARE = 0.12
_UNKNOWN = np.nan
# What an extra sound says about the labels.
_EXTRA_LABELS = {
    "synth-bass": {"bass": 1.0, "synth": _UNKNOWN},
    "choir": {"voice": _UNKNOWN},
    "timpani": {"drums": _UNKNOWN},
    "other": {},
}
_LEVELS_DB = {"voice": 1.0, "drums": 0.0, "bass": 1.0, "synth-bass": 1.0, "music": 3.0}


@dataclass(frozen=True)
class Mixture:
    audio: Floats
    labels: Floats  # For each of INSTRUMENTS: 1, 0, or NaN where nobody knows.
    sources: list[str]


def make_mixture(studio: Studio, random: Random) -> Mixture:
    ensemble = choose_ensemble(random)
    labels = dict.fromkeys(INSTRUMENTS, 0.0)
    if random.random() < _REAL_MUSIC_SHARE:
        # Real music with and without a singer, so that sounding real says nothing about voice.
        ensemble = ["music", *["voice"] * int(random.choice([0, 0, 0, 1, 1, 2]))]
        labels = dict.fromkeys(INSTRUMENTS, _UNKNOWN) | {"voice": 0.0}
    passage = Passage.invent(SAMPLES / SAMPLE_RATE, random)
    dry, sent = np.zeros((2, SAMPLES // 2 + 1), np.complex64)
    wetness = random.uniform(-26, -2)
    sources = []
    for instrument in ensemble:
        stem, source = _stem(studio, instrument, passage, random)
        if rms(stem[SAMPLES // 6 : -SAMPLES // 6]) < max(1e-6, 0.3 * rms(stem)):
            continue  # Too little of it falls where the network listens.
        sources.append(source)
        for name, value in _EXTRA_LABELS.get(instrument, {instrument: 1.0}).items():
            if name in labels and labels[name] != 1:
                labels[name] = value
        cut = random.uniform(70, 220) if instrument == "voice" else 25
        spectrum = scipy.fft.rfft(stem) * effects.equaliser(SAMPLES, random, 3.5, cut)
        level = _LEVELS_DB.get(instrument, -2.0) + np.clip(random.normal(0, 3.5), -8, 7)
        spectrum *= np.float32(10 ** (level / 20) * SAMPLES / np.linalg.norm(spectrum))
        send = wetness + random.normal(0, 4) - 10 * (instrument in ("bass", "synth-bass", "music"))
        dry += spectrum
        sent += spectrum * np.float32(10 ** (send / 20))
    if not sources:
        return make_mixture(studio, random)
    # The transform is circular, so the room's tail wraps round and stands for what came before.
    mixed = dry + sent * effects.room(SAMPLES, int(random.integers(_ROOMS)))
    top = random.uniform(3500, 9000) if random.random() < 0.12 else 20_000
    audio = scipy.fft.irfft(mixed * effects.equaliser(SAMPLES, random, 2, 25, top))
    return Mixture(
        effects.mastered(audio, random), np.array(list(labels.values()), np.float32), sources
    )


def _stem(studio: Studio, instrument: str, passage: Passage, random: Random) -> tuple[Floats, str]:
    if instrument == "music":
        track = studio.music[random.integers(len(studio.music))]
        return track.excerpt(SAMPLES, random), track.name
    if instrument == "voice":
        singer = draw(studio.singers, random)
        stem, source = singer.excerpt(SAMPLES, random), singer.name
        if random.random() < 0.08:
            stem = effects.amplified(stem, random.uniform(-8, 4), random)
    else:
        stem, source = _played(studio, instrument, passage, random)
    is_modern = (
        instrument in ("voice", "synth", "electric-piano", "organ") or "guitar" in instrument
    )
    if random.random() < (0.25 if is_modern else 0.04):
        stem = effects.doubled(stem, random)
    if random.random() < (0.6 if instrument in ("voice", "drums", "bass") else 0.15):
        stem = effects.compressed(stem, random)
    return stem, source


def _played(
    studio: Studio, instrument: str, passage: Passage, random: Random
) -> tuple[Floats, str]:
    notes, is_line = write_part(instrument, passage, random)
    through_amplifier = instrument == "distorted-guitar" and random.random() < 0.65
    player = draw(studio.players["electric-guitar" if through_amplifier else instrument], random)
    if not notes:
        return np.zeros(SAMPLES, np.float32), player.name
    stem = player.play(notes, SAMPLES, random)
    has_keys = instrument in ("piano", "electric-piano", "organ", "harpsichord", "harp", "mallets")
    if is_line and not has_keys and random.random() < 0.5:
        stem = effects.bent(stem, random)
    if through_amplifier:
        stem = effects.amplified(stem, random.uniform(5, 32), random)
    elif instrument == "electric-guitar" and random.random() < 0.6:
        stem = effects.amplified(stem, random.uniform(-22, -5), random)
    elif instrument in ("bass", "synth-bass", "drums") and random.random() < 0.25:
        stem = np.tanh(stem * np.float32(random.uniform(0.2, 1.2) / rms(stem)))
    return stem, player.name


def draw(weighted: Sequence[tuple[Source, float]], random: Random) -> Source:
    weights = np.array([weight for _, weight in weighted])
    return weighted[random.choice(len(weighted), p=weights / weights.sum())][0]
