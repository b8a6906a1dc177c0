import librosa
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from tests.kit import music
from timbrel.analysis.front_end import CURRENT, FrontEnd
from timbrel.analysis.outline import slice_means
from timbrel.analysis.separation import kam
from timbrel.analysis.separation.median import running_median
from timbrel.analysis.separation.parts import separated_parts
from timbrel.analysis.spectrum import mel_power, power_frames
from timbrel.analysis.timbre import Moments


@given(
    st.integers(1, 70),
    st.sampled_from([1, 9, 40, 129, 300]),
    st.sampled_from([1, 3, 9, 17, 17, 31]),
    st.integers(0, 1),
)
def test_median_agrees_with_numpy(rows, columns, size, axis):
    values = np.random.default_rng(rows).integers(0, 50, (rows, columns)).astype(np.float32)
    padding = [(size // 2,) * 2 if each == axis else (0, 0) for each in (0, 1)]
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(values, padding, "symmetric"), size, axis
    )
    assert np.array_equal(running_median(values, size, axis=axis), np.median(windows, axis=-1))


@pytest.mark.parametrize("blocks", [1, 7, 300])
@pytest.mark.parametrize("hop", [512, 1024])
def test_spectra_agree_with_librosa_however_the_stream_is_cut(blocks, hop):
    audio = music(0, 2, rate=22050)
    power = np.concatenate(list(power_frames(np.array_split(audio, blocks), hop)))
    expected = np.abs(librosa.stft(audio, n_fft=2048, hop_length=hop).T / 512) ** 2
    np.testing.assert_allclose(power, expected, atol=1e-6 * expected.max())


def test_mel_bands_agree_with_librosa():
    power = np.random.default_rng(0).random((5, 1025), np.float32)
    bank = librosa.filters.mel(sr=22050, n_fft=2048, fmin=30, fmax=10_000, htk=True, norm=None)
    np.testing.assert_allclose(mel_power(power), power @ bank.T, rtol=1e-4)


@pytest.mark.parametrize("front_end", [FrontEnd(), CURRENT])
def test_separating_in_blocks_equals_two_plain_iterations_on_the_whole(front_end):
    audio = music(2, 13, rate=22050)
    frames = power_frames([audio], front_end.hop)
    power = harmonic = percussive = np.concatenate(list(frames)).astype(float)
    for _ in range(2):
        h = ndimage.median_filter(harmonic, (front_end.harmonic_kernel, 1))
        p = ndimage.median_filter(percussive, (1, 17))
        harmonic, percussive = power * (h / (h + p)) ** 2, power * (p / (h + p)) ** 2
    parts = list(separated_parts(np.array_split(audio, 11), front_end))
    assert len(parts) == 3
    np.testing.assert_allclose(
        np.concatenate([p.harmonic for p in parts]), harmonic, rtol=1e-3, atol=1e-12
    )
    np.testing.assert_allclose(
        np.concatenate([p.percussive for p in parts]), percussive, rtol=1e-3, atol=1e-12
    )


@given(st.lists(st.integers(0, 30), max_size=8), st.integers(1, 12), st.integers(0, 15))
def test_runs_cover_the_stream_once_with_their_context(sizes, length, context):
    stream = np.arange(sum(sizes))
    runs = list(
        kam.with_context(np.split(stream, np.cumsum(sizes)), length=length, context=context)
    )
    assert [row for rows, own in runs for row in rows[own]] == stream.tolist()
    for rows, own in runs:
        assert rows[0] <= max(0, rows[own][0] - context)
        assert rows[-1] >= min(stream[-1], rows[own][-1] + context)


def test_running_moments_agree_with_scipy():
    random = np.random.default_rng(0)
    rows, weights = random.normal(size=(200, 4)) @ random.normal(size=(4, 4)), random.random(200)
    moments = Moments(4)
    moments.add(rows[:70], weights[:70])
    moments.add(rows[70:], weights[70:])
    expected = scipy.linalg.logm(np.cov(rows.T, aweights=weights, bias=True) + 0.02 * np.eye(4))
    np.testing.assert_allclose(moments.mean(), np.average(rows, 0, weights), atol=1e-5)
    np.testing.assert_allclose(moments.log_covariance()[0], expected[0, 0], atol=1e-4)
    assert np.linalg.norm(moments.log_covariance()) == pytest.approx(np.linalg.norm(expected), 1e-4)


@given(st.integers(1, 20), st.integers(1, 20))
def test_slices_of_any_size_are_true_means(rows, count):
    values = np.random.default_rng(0).random(rows, np.float32)
    expected = np.repeat(values, count).reshape(count, rows).mean(axis=1)
    np.testing.assert_allclose(slice_means(values, count), expected, atol=1e-5)
