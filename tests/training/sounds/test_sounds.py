import ctypes.util
import os

import librosa
import numpy as np
import pytest

from tests.kit import music, tone, write
from timbrel.training.sounds.effects import coded
from timbrel.training.sounds.mixture import LABELS, labels_of, make_mixture
from timbrel.training.sounds.player import Note
from timbrel.training.sounds.players.recordings import looped, note_banks, resized
from timbrel.training.sounds.players.sampler import STORED_RATE, Sample, Sampler
from timbrel.training.sounds.players.singers import Recording
from timbrel.training.sounds.players.sonivox import SonivoxProgram
from timbrel.training.sounds.players.synthesis import PluckedString, Synthesiser, Tines
from timbrel.training.sounds.players.wavetable import Wavetable
from timbrel.training.sounds.players.winds import BORES, Wind
from timbrel.training.sounds.session import SAMPLES, SOUNDS, record_session
from timbrel.training.sounds.studio import Studio

SAMPLER = Sampler("sampler", [Sample(tone(261.63, 2, STORED_RATE, (1, 0.5)), 60)])
SONIVOX = ctypes.util.find_library("sonivox")


@pytest.mark.parametrize(
    "player",
    [
        SAMPLER,
        Synthesiser("saw", "saw"),
        PluckedString("string", 3000),
        Tines("tines"),
        Wind("oboe", BORES["oboe"]),
        Wavetable("table", SAMPLER, False),
    ],
)
def test_players_are_in_tune(player):
    audio = player.play([Note(0, 1, 57, 0.8)], 11_025, np.random.default_rng(0))
    assert np.median(librosa.yin(audio, fmin=150, fmax=400, sr=22050)) == pytest.approx(
        220, rel=0.015
    )


@pytest.mark.skipif(not SONIVOX and not os.getenv("CI"), reason="needs libsonivox3")
@pytest.mark.parametrize("seed", range(5))
def test_sonivox_is_in_tune_and_in_time(seed):
    oboe = SonivoxProgram("oboe", ctypes.CDLL(SONIVOX), 68)
    notes = [Note(-0.5, 1, 57, 0.8), Note(1.5, 9, 64, 0.8)]
    audio = oboe.play(notes, 2 * 22050, np.random.default_rng(seed))
    first, _, rest, second = np.split(audio, 4)
    pitches = [
        np.median(librosa.yin(part, fmin=150, fmax=400, sr=22050)) for part in (first, second)
    ]
    assert pitches == pytest.approx([220, 329.6], rel=0.015)
    assert rest.std() < 0.01 * first.std()


def test_a_wavetable_keeps_the_partials_and_loses_the_noise_between_them():
    random = np.random.default_rng(0)
    breathy = tone(441, 2, STORED_RATE, (1, 0.5)) + random.normal(0, 0.02, 2 * STORED_RATE)
    original = Sampler("breathy", [Sample(breathy.astype(np.float32), 69)])

    def spectrum(player):
        held = player.play([Note(0, 2, 69, 1)], 33_075, random)[11_025:]
        return np.abs(np.fft.rfft(held * np.hanning(len(held))))

    before, after = spectrum(original), spectrum(Wavetable("table", original, False))
    assert after[860:900].max() / after.max() == pytest.approx(0.5, abs=0.15)
    assert np.median(after[:3000]) / after.max() < 0.1 * np.median(before[:3000]) / before.max()


def test_a_bank_loses_its_rumble_and_keeps_its_pitch_when_resized_or_looped(tmp_path):
    write(tmp_path / "a.wav", tone(440, 2) + tone(45, 2) / 4)
    (tmp_path / "notes.csv").write_text("file,instrument,bank,midi\na.wav,flute,one,69\n")
    [(_, bank)], random = note_banks(tmp_path), np.random.default_rng(0)
    for player in (bank, resized(bank, -4), looped(bank, random)):
        levels = np.abs(np.fft.rfft(player.play([Note(0, 1, 69, 1)], 22_050, random)))
        assert levels.argmax() == pytest.approx(440, abs=4)
        assert levels[30:60].max() < 0.01 * levels.max()


def loudness(audio):
    """Ten times a second."""
    return audio[: len(audio) // 2205 * 2205].reshape(-1, 2205).std(axis=1)


def test_a_note_is_held_longer_than_any_recording_lasts():
    short = Sampler("short", [Sample(tone(261.63, 1, STORED_RATE), 60)])
    levels = loudness(short.play([Note(0, 3, 60, 1)], 4 * 22_050, np.random.default_rng(0)))
    assert levels[:29].min() > 0.5 * levels.max() > 10 * levels[-1]


def test_slurred_notes_have_one_attack_and_detached_ones_each_their_own():
    note = tone(261.63, 2, STORED_RATE)
    note[: STORED_RATE // 20] *= 8
    player = Sampler("tongued", [Sample(note / 8, 60)])

    def fewest_attacks(length):
        line = [Note(start / 2, length, 60 + start % 2, 1) for start in range(4)]
        takes = (player.play(line, 44_100, np.random.default_rng(seed)) for seed in range(12))
        return min((levels > levels.max() / 2).sum() for levels in map(loudness, takes))

    assert (fewest_attacks(0.5), fewest_attacks(0.3)) == (1, 4)


def test_a_soft_note_is_played_on_a_soft_recording():
    soft = Sample(tone(440, 1, STORED_RATE), 69, force=0.1)
    player = Sampler("two", [soft, Sample(tone(440, 1, STORED_RATE, (1, 1)), 69, force=1)])
    for velocity, octave in ((0.2, 0), (1, 1)):
        audio = player.play([Note(0, 0.5, 69, velocity)], 22_050, np.random.default_rng(0))
        levels = np.abs(np.fft.rfft(audio))
        assert levels[860:900].max() / levels[420:460].max() == pytest.approx(octave, abs=0.25)


def labelled(**shares):
    sounds = [SOUNDS.index(name.replace("_", "-")) for name in shares]
    labels = dict(zip(LABELS, labels_of(sounds, np.array([*shares.values()])), strict=True))
    return [n for n in labels if labels[n] == 1], [n for n in labels if np.isnan(labels[n])]


@pytest.mark.parametrize("seed", range(6))
def test_a_codec_keeps_the_pitch_and_loses_something(seed):
    clean = tone(440, 2, 22050, (1, 0.5))
    heard = coded(clean, np.random.default_rng(seed))
    assert heard.shape == clean.shape
    assert heard.std() == pytest.approx(0.1, rel=0.2)
    before, after = (np.abs(librosa.stft(each))[:, 10:-10].mean(axis=1) for each in (clean, heard))
    assert after.argmax() == before.argmax()
    assert 1e-6 < np.abs(after / after.max() - before / before.max()).max() < 0.2


def test_labels_follow_what_can_be_heard():
    found = labelled(piano=0.5, harp=3e-3, flute=1e-5, synth_bass=0.2, other=0.3)
    assert found == (["bass", "piano"], ["synth", "harp"])


def test_a_choir_and_a_speaker_are_voices_and_words_inside_a_band_are_no_speech():
    assert labelled(choir=1) == (["voice", "choir"], [])
    assert labelled(speech=0.9, piano=0.1) == (["voice", "piano", "speech"], [])
    assert labelled(speech=0.3, drums=0.7) == (["voice", "drums"], [])


def test_every_session_can_be_played_and_mixed():
    score = np.array(
        [(part, beat, 1, 48 + 12 * part + beat % 5) for part in (0, 1) for beat in range(60)], "f"
    )
    players = {name: [(SAMPLER, 1.0)] for name in SOUNDS}
    voices = [(Recording("voice", music(0, rate=22050)), 1.0)]
    studio = Studio(players, voices, {"a": score}, dict.fromkeys(["speech", "flute"], voices))
    random = np.random.default_rng(0)
    for _ in range(12):
        stems = record_session(studio, random)
        assert [stem.audio.std() for stem in stems] == pytest.approx([1] * len(stems), abs=0.01)
        mixture = make_mixture(stems, random)
        named = {name for name, label in zip(LABELS, mixture.labels, strict=True) if label == 1}
        assert named - {"voice"} <= {stem.sound.removeprefix("synth-") for stem in stems}
        assert mixture.audio.shape == (SAMPLES,)
        assert 0.01 < mixture.audio.std() < 0.2
