"""These tests need PyTorch: `make test-training` installs it and runs them."""

from pathlib import Path

import numpy as np
import pytest

from tests.kit import music, tone
from timbrel.core.instruments import INSTRUMENTS
from timbrel.training.network.trainer import Material
from timbrel.training.real.passages import RealMusic
from timbrel.training.real.sources import Source
from timbrel.training.sounds.corpus import Corpus
from timbrel.training.sounds.mixture import LABELS
from timbrel.training.stored_mel import mel_of, packed


@pytest.fixture(scope="session")
def material():
    """A session of a low "piano", a high "flute" and a voice, and five passages of "real" music.

    Three are credited. The first two of those hold a hiss that only their credits call a tuba.
    """
    sounds = [tone(hertz, 4.5, 22050) for hertz in (200, 4000, 1000)]
    mel = np.array([packed(mel_of(sound)[:, :96]) for sound in sounds])
    numbers = np.array([INSTRUMENTS.index(name) for name in ("piano", "flute", "voice")])
    corpus = Corpus(mel, numbers, np.zeros(3, bool), np.arange(3) == 0)
    hiss = np.random.default_rng(0).normal(0, 0.1, 9 * 22050).astype(np.float32)
    pieces = [hiss, hiss[::-1], *(music(n, 9, rate=22050) for n in (0, 4, 8))]
    real = np.array([packed(mel_of(piece)[:, :192]) for piece in pieces])
    sources = [
        Source(Path("0"), plays=("tuba",), absent=("flute",)),
        Source(Path("1"), plays=("tuba",), absent=("flute",)),
        Source(Path("2"), plays=("drums",), absent=("flute", "tuba")),
        Source(Path("3")),
        Source(Path("4")),
    ]
    opinions = np.eye(5, 8, dtype=np.float32), np.zeros((5, 1)), np.zeros((5, 0))
    passages = RealMusic(real, np.arange(5), *opinions)
    silent = np.full((5, len(LABELS)), -7, np.float32)
    return Material(corpus, passages, sources, silent, silent[:, : len(INSTRUMENTS)])
