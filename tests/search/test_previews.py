import miniaudio
import numpy as np
import pytest

from tests.kit import RATE, music, write
from timbrel import TimbrelError
from timbrel.audio import playback
from timbrel.audio.decode import read_mono


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "opus"])
def test_a_preview_is_the_thumbnail_with_fades(demo, tmp_path, suffix):
    track, path = demo.track("gravel"), tmp_path / f"preview.{suffix}"
    demo.preview(track, path)
    heard = read_mono(path)
    expected = read_mono(track.path, track.thumbnail.start, track.thumbnail.end)
    assert len(heard) == pytest.approx(len(expected), abs=600)
    assert np.corrcoef(heard[22050:400_000], expected[22050:400_000])[0, 1] > 0.98
    assert max(np.abs(heard[:40]).max(), np.abs(heard[-200:]).max()) < 0.02


def test_a_reel_overlaps_its_previews_without_a_gap(demo, tmp_path):
    demo.reel(["gravel", "basement", "neon"], tmp_path / "reel.wav")
    heard = read_mono(tmp_path / "reel.wav", rate=RATE)
    assert len(heard) / RATE == pytest.approx(3 * 20 - 2 * 1.5, abs=0.01)
    assert heard[19 * RATE : int(19.5 * RATE)].std() > 0.4 * heard.std()


def test_only_timbrels_own_files_are_replaced(demo, tmp_path):
    for _ in range(2):
        demo.preview("gravel", tmp_path / "ours.mp3")
    theirs = write(tmp_path / "theirs.mp3", music(0))
    before = theirs.read_bytes()
    with pytest.raises(TimbrelError, match="does not write over"):
        demo.preview("gravel", theirs)
    assert theirs.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["ours.mp3", "theirs.mp3"]


def test_playing_feeds_every_sample_to_the_device(monkeypatch):
    fed, start = [], miniaudio.PlaybackDevice.start

    def overheard(samples):
        frames = yield b""
        while True:
            try:
                fed.append(samples.send(frames))
            except StopIteration:
                return
            frames = yield fed[-1]

    def start_overheard(device, samples):
        tap = overheard(samples)
        next(tap)
        start(device, tap)

    monkeypatch.setattr(playback, "BACKENDS", [miniaudio.Backend.NULL])
    monkeypatch.setattr(miniaudio.PlaybackDevice, "start", start_overheard)
    pcm = np.random.default_rng(0).bytes(40_000)
    playback.play(pcm, RATE, 2)
    assert b"".join(fed) == pcm


def test_without_a_device_the_error_names_the_way_out(demo, monkeypatch):
    monkeypatch.setattr(playback, "BACKENDS", [miniaudio.Backend.AAUDIO])  # Android's alone.
    with pytest.raises(TimbrelError, match=r"no sound device.* -o FILE"):
        demo.preview("gravel")
