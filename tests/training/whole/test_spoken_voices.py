import librosa
import numpy as np

from timbrel.core.samples import SAMPLE_RATE
from timbrel.training.styles.voices import Voice, respoken


def octaves_spanned(take):
    pitch = librosa.yin(take, fmin=60, fmax=600, sr=SAMPLE_RATE)[5:-5]
    return np.ptp(np.log2(np.quantile(pitch, [0.05, 0.95])))


def test_a_respoken_voice_keeps_its_pace_and_is_flatter():
    glide = np.cumsum(np.geomspace(120, 240, 2 * SAMPLE_RATE)) / SAMPLE_RATE
    take = sum(np.sin(2 * np.pi * n * glide) / n for n in range(1, 20)).astype(np.float32) / 4
    silence = np.zeros(SAMPLE_RATE, np.float32)
    voice = respoken(Voice("glide", "", [take] * 6 + [silence]), np.random.default_rng(0))
    *said, unvoiced = voice.takes
    assert all(abs(len(each) - len(take)) < 0.02 * SAMPLE_RATE for each in said)
    shares = [octaves_spanned(each) / octaves_spanned(take) for each in said]
    assert 0.15 < min(shares) < 0.6
    assert max(shares) < 1.05
    assert not unvoiced.any()
