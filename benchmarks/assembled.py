"""Songs of known form, assembled from passages of the real library."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.sets import real_library
from timbrel.audio.decode import read_mono
from timbrel.core.samples import SAMPLE_RATE
from timbrel.training.sounds.player import rms

SONGS = 40
# Intro, verse, chorus, bridge, outro.
FORMS = ("IVCVCBCO", "IVCVCBCCO", "IVVCVCCO", "ICVCVCO", "VCVCBVCO", "IVCVCO")
_SECONDS = {"I": (6, 16), "V": (20, 36), "C": (16, 30), "B": (14, 26), "O": (8, 16)}


def assembled_songs(debian: Path) -> Iterator[tuple[np.ndarray, list[tuple[float, float]]]]:
    """Audio and its chorus spans. Each kind of section is a passage of another track.

    Every verse has other music laid under it, as real verses have other words. The chorus is from
    1 dB quieter to 4 dB louder than the rest, and the outro fades.
    """
    random = np.random.default_rng(2016)
    paths = [clip.path for clip in real_library(debian)]

    def passage(seconds: float) -> np.ndarray:
        audio = read_mono(paths[random.integers(len(paths))], 30, 30 + seconds)
        is_whole = len(audio) >= int(seconds * SAMPLE_RATE) - 9 and rms(audio) > 1e-3
        return audio / rms(audio) if is_whole else passage(seconds)

    for number in range(SONGS):
        sections = {kind: passage(random.uniform(*span)) for kind, span in _SECONDS.items()}
        sections["C"] *= 10 ** (random.uniform(-1, 4) / 20)
        sections["O"] *= np.linspace(1, 0, len(sections["O"]))
        pieces, choruses = [], []
        for kind in FORMS[number % len(FORMS)]:
            audio, start = sections[kind], sum(map(len, pieces)) / SAMPLE_RATE
            if kind == "V":
                other = np.resize(passage(len(audio) / SAMPLE_RATE), len(audio))
                audio = 0.92 * audio + 0.4 * other
            elif kind == "C":
                choruses.append((start, start + len(audio) / SAMPLE_RATE))
            pieces.append(audio)
        yield 0.05 * np.concatenate(pieces), choruses
