import librosa
import numpy as np
import pytest
from scipy import ndimage

import timbrel
from tests.kit import music, run, tone, write
from timbrel.analysis.separation import waveforms
from timbrel.analysis.separation.spatial import REGULARISATION
from timbrel.analysis.separation.waveforms import Settings, separate_stream
from timbrel.audio.decode import AudioFile

SMALL = {"fft_size": 256, "hop": 64}


def separated(mix, **settings):
    blocks = separate_stream(lambda: np.array_split(mix, 5, axis=1), len(mix), Settings(**settings))
    return np.concatenate(list(blocks), axis=-1)


def mixture(channels):
    sources = np.array([music(number, 1.0, rate=8000) for number in (0, 4, 8, 11)])
    return (np.random.default_rng(channels).random((channels, 4)) @ sources).astype(np.float32)


def algorithm_one(mix, iterations, spatial):
    """The paper's steps, one for one."""
    x = librosa.stft(mix.astype(float), n_fft=256, hop_length=64).transpose(1, 2, 0)
    bins, frames, channels = x.shape
    identity = np.eye(channels)
    s = [(np.abs(x) ** 2).sum(axis=-1) / (channels * 2)] * 2
    r = [np.tile(identity, (bins, 1, 1))] * 2

    def estimates():
        models = [s[j][..., None, None] * r[j][:, None] for j in (0, 1)]
        return [(model @ np.linalg.solve(sum(models), x[..., None]))[..., 0] for model in models]

    for _ in range(iterations):
        for j, estimate in enumerate(estimates()):
            c = estimate[..., :, None] * estimate[..., None, :].conj()
            if spatial:
                trace = np.einsum("ftii->ft", c)[..., None, None]
                r[j] = channels / frames * (c / trace).sum(axis=1) + REGULARISATION * identity
            z = np.einsum("ftii->ft", np.linalg.inv(r[j])[:, None] @ c).real / channels
            s[j] = ndimage.median_filter(z, [(1, 17), (17, 1)][j])
    return [
        librosa.istft(e.transpose(2, 0, 1), hop_length=64, length=mix.shape[1]) for e in estimates()
    ]


@pytest.mark.parametrize(
    ("channels", "iterations", "spatial"),
    [(1, 2, True), (2, 1, True), (2, 3, True), (3, 2, True), (2, 2, False)],
)
def test_agrees_with_a_plain_transcription(channels, iterations, spatial, monkeypatch):
    monkeypatch.setattr(
        waveforms, "_CELLS_AT_ONCE", 1
    )  # Many runs, so that their seams are tested.
    mix = mixture(channels)
    ours = separated(mix, iterations=iterations, spatial=spatial, **SMALL)
    np.testing.assert_allclose(ours, algorithm_one(mix, iterations, spatial), atol=2e-4)


def test_one_iteration_is_median_filter_separation():
    mix = music(0, 1.5)
    spectrum = librosa.stft(mix, n_fft=4096, hop_length=1024)
    parts = librosa.decompose.hpss(spectrum, kernel_size=17, power=2)
    expected = [librosa.istft(part, hop_length=1024, length=len(mix)) for part in parts]
    np.testing.assert_allclose(
        separated(mix[None], iterations=1, spatial=False)[:, 0], expected, atol=1e-4
    )


@pytest.mark.parametrize("gains", [[1], [1, 1], [1, 0], [1, -1], [0, 0]])
@pytest.mark.parametrize("samples", [1, 100, 8000])
def test_degenerate_input_stays_finite_and_adds_up(gains, samples):
    mix = np.outer(gains, music(0, 1.0, rate=8000)[:samples]).astype(np.float32)
    parts = separated(mix, **SMALL)
    assert np.abs(parts).max() <= 2 * np.abs(mix).max()
    np.testing.assert_allclose(parts.sum(axis=0), mix, atol=1e-6)


def test_a_tone_and_clicks_come_apart():
    held, clicks = tone(440, 2), np.zeros(88200, np.float32)
    clicks[5000::22050] = 1
    harmonic, percussive = separated((held + clicks)[None])[:, 0, 4000:-4000]
    assert np.corrcoef(harmonic, held[4000:-4000])[0, 1] > 0.999
    assert np.corrcoef(percussive, clicks[4000:-4000])[0, 1] > 0.9


@pytest.mark.parametrize("channels", [2, 6])
def test_the_command_keeps_rate_channels_and_length(tmp_path, channels):
    mix = mixture(channels) / 2
    run("separate", write(tmp_path / "in.wav", mix, 8000), "-o", tmp_path / "out", "--hop", "512")
    total = 0
    for name in ("harmonic", "percussive"):
        with AudioFile(tmp_path / "out" / f"{name}.wav") as audio:
            assert audio.rate == 8000
            total = total + np.concatenate(list(audio.blocks()), axis=1)
    np.testing.assert_allclose(total, mix, atol=1e-4)


def test_it_never_writes_over_its_input_or_other_audio(tmp_path):
    own = write(tmp_path / "harmonic.wav", tone(440, 1))
    before = own.read_bytes()
    for source in (own, write(tmp_path / "other.wav", tone(220, 1))):
        with pytest.raises(timbrel.TimbrelError, match="does not write over"):
            timbrel.separate(source, tmp_path)
    assert own.read_bytes() == before


@pytest.mark.parametrize(
    "bad", [{"hop": 4096}, {"harmonic_kernel": 4}, {"iterations": 0}, {"fft_size": 7}]
)
def test_senseless_settings_are_refused(bad):
    with pytest.raises(timbrel.TimbrelError):
        Settings(**bad)
