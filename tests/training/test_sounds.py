import librosa
import numpy as np
import pytest

from tests.kit import music, tone
from timbrel.core.instruments import INSTRUMENTS
from timbrel.training.sounds.arrangement import EXTRAS
from timbrel.training.sounds.mixture import SAMPLES, make_mixture
from timbrel.training.sounds.player import Note
from timbrel.training.sounds.sampler import STORED_RATE, Sample, Sampler
from timbrel.training.sounds.singers import Recording
from timbrel.training.sounds.studio import Studio
from timbrel.training.sounds.synthesis import PluckedString, Synthesiser

SAMPLER = Sampler("sampler", [Sample(tone(261.63, 2, STORED_RATE, (1, 0.5)), 60)])


@pytest.mark.parametrize(
    "player", [SAMPLER, Synthesiser("saw", "saw"), PluckedString("string", 3000)]
)
def test_players_are_in_tune(player):
    audio = player.play([Note(0, 1, 57, 0.8)], 11_025, np.random.default_rng(0))
    assert np.median(librosa.yin(audio, fmin=150, fmax=400, sr=22050)) == pytest.approx(
        220, rel=0.015
    )


def test_a_mixtures_labels_are_its_sources():
    recording = music(0, rate=22050)
    players = {name: [(Sampler(name, SAMPLER.recordings), 1.0)] for name in (*INSTRUMENTS, *EXTRAS)}
    studio = Studio(
        players, [(Recording("voice", recording), 1.0)], [Recording("music", recording)]
    )
    random = np.random.default_rng(0)
    for _ in range(25):
        mixture = make_mixture(studio, random)
        present = {
            name for name, label in zip(INSTRUMENTS, mixture.labels, strict=True) if label == 1
        }
        # Distortion is also made from a clean guitar, and a synthesiser's bass counts as bass.
        alike = {"distorted-guitar": "electric-guitar", "synth-bass": "bass"}
        expected = {alike.get(name, name) for name in mixture.sources} & set(INSTRUMENTS)
        assert {alike.get(name, name) for name in present} == expected
        assert mixture.audio.shape == (SAMPLES,)
        assert 0.01 < mixture.audio.std() < 0.2
