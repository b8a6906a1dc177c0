import struct

import av
import mutagen.flac
import numpy as np
import pytest
import scipy.signal
import soundfile
from mutagen.ogg import OggPage

from tests.kit import RATE, music, names, tone, write
from timbrel.audio.decode import AudioFile, read_mono
from timbrel.audio.encode import Encoding
from timbrel.core.errors import FileError

VORBIS = Encoding("ogg", "vorbis", "fltp", 192_000)
FORMATS = {
    "cbr.mp3": Encoding("mp3", "libmp3lame", "fltp", 256_000),
    "vorbis.ogg": VORBIS,
    "opus.opus": Encoding("ogg", "libopus", "flt", 192_000, 48_000),
    "aac.m4a": Encoding("ipod", "aac", "fltp", 256_000),
    "alac.m4a": Encoding("ipod", "alac", "s16p"),
    "aiff.aiff": Encoding("aiff", "pcm_s16be", "s16"),
    "wma.wma": Encoding("asf", "wmav2", "fltp", 256_000),
    "wavpack.wv": Encoding("wv", "wavpack", "s32p"),
    "24.wav": Encoding("wav", "pcm_s24le", "s32", rate=96_000),
    "32.wav": Encoding("wav", "pcm_s32le", "s32", rate=192_000),
    "float.wav": Encoding("wav", "pcm_f32le", "flt"),
    "double.wav": Encoding("wav", "pcm_f64le", "dbl"),
    "UPPER.FLAC": Encoding("flac", "flac", "s32"),
    "really-flac.mp3": Encoding("flac", "flac", "s16"),
    "no-ending": Encoding("flac", "flac", "s16"),
}


def stereo(number=2, seconds=6.0):
    return np.tile(music(number, seconds), (2, 1))


def write_dsf(path, audio):
    """One bit at 2.8 MHz, from a first-order sigma-delta modulator."""
    fine = scipy.signal.resample_poly(audio.astype(float), 64, 1)
    bits = np.diff(np.floor(np.cumsum((fine + 1) / 2)), prepend=0).astype(np.uint8)
    data = np.packbits(bits[: len(bits) // 32768 * 32768], bitorder="little").tobytes()
    header = struct.pack("<4sQQQ", b"DSD ", 28, 92 + len(data), 0)
    header += struct.pack(
        "<4sQ6IQII", b"fmt ", 52, 1, 0, 1, 1, 64 * RATE, 1, 8 * len(data), 4096, 0
    )
    path.write_bytes(header + struct.pack("<4sQ", b"data", 12 + len(data)) + data)


def write_headerless_vbr(path, audio):
    """MP3 frames of changing bit rate, with no Xing frame to count them."""
    parts = []
    for piece, rate in zip(np.array_split(audio, 2, axis=1), (320_000, 160_000), strict=True):
        options = {"write_xing": "0", "id3v2_version": "0"}
        write(path, piece, encoding=Encoding("mp3", "libmp3lame", "fltp", rate, options=options))
        parts.append(path.read_bytes())
    path.write_bytes(b"".join(parts))


def test_every_format_is_indexed_and_has_the_clean_files_neighbours(demo, library, tmp_path):
    folder, audio = tmp_path / "music", stereo()
    clean = write(tmp_path / "clean.wav", audio)
    for name, encoding in FORMATS.items():
        write(folder / name, audio, encoding=encoding)
    write_dsf(folder / "dsd.dsf", audio[0])
    write_headerless_vbr(folder / "vbr.mp3", audio)
    write(folder / "inverted.flac", audio * [[1], [-1]])
    write(folder / "rear-only.wav", np.pad(audio, ((4, 0), (0, 0))))
    covered, picture = (
        mutagen.flac.FLAC(write(folder / "cover.flac", audio)),
        mutagen.flac.Picture(),
    )
    picture.data, picture.mime = b"\x89PNG\r\n\x1a\n" + bytes(50), "image/png"
    covered.add_picture(picture)
    covered.save()
    full_quality = sorted(folder.iterdir())
    write(folder / "8bit.wav", audio, encoding=Encoding("wav", "pcm_u8", "u8", rate=8000))

    report = library.index(folder)
    assert (report.seen, report.added) == (len(full_quality) + 1,) * 2
    assert library.status().warnings == []
    durations = [track.duration for track in library.tracks()]
    assert durations == pytest.approx([6] * report.added, abs=0.15)
    expected = names(demo.search(clean, 2))
    assert len(expected) == 2
    assert {path.name: names(demo.search(path, 2)) for path in full_quality} == {
        path.name: expected for path in full_quality
    }


def test_the_ape_decoder_is_present():
    assert av.Codec("ape", "r").is_decoder
    assert "ape" in av.formats_available


@pytest.mark.parametrize("channels", [6, 8])
@pytest.mark.parametrize("encoding", [Encoding("wav", "pcm_s16le", "s16"), FORMATS["wavpack.wv"]])
def test_every_channel_is_heard(tmp_path, channels, encoding):
    pitches = 200 * np.arange(1, channels + 1)
    path = write(
        tmp_path / "many", np.array([tone(hertz, 1) for hertz in pitches]), encoding=encoding
    )
    levels = np.abs(np.fft.rfft(read_mono(path), 22050))[pitches] / 22050
    np.testing.assert_allclose(levels, 0.25 / channels, rtol=0.02)


@pytest.mark.parametrize(
    "name",
    ["cbr.mp3", "vorbis.ogg", "aac.m4a", "opus.opus", "UPPER.FLAC", "wavpack.wv", "float.wav"],
)
def test_a_passage_is_the_same_as_that_part_of_the_whole(tmp_path, name):
    path = write(tmp_path / name, stereo(), encoding=FORMATS[name])
    whole, part = read_mono(path), read_mono(path, 4, 5)
    assert len(part) == 22050
    assert np.corrcoef(part, whole[4 * 22050 : 5 * 22050])[0, 1] > 0.99


@pytest.mark.parametrize("suffix", ["flac", "mp3"])
@pytest.mark.parametrize("harm", ["cut off", "damaged"])
def test_a_harmed_file_is_analysed_as_far_as_it_plays(library, tmp_path, suffix, harm, caplog):
    path = write(tmp_path / "music" / f"a.{suffix}", stereo())
    data = path.read_bytes()
    middle = len(data) // 2
    noise = np.random.default_rng(0).bytes(len(data) // 8)
    path.write_bytes(data[:middle] + (noise + data[middle + len(noise) :]) * (harm == "damaged"))
    assert library.index(path.parent).added == 1
    assert library.tracks()[0].duration == pytest.approx(3 if harm == "cut off" else 5.5, abs=0.7)
    [warning] = library.status().warnings
    assert warning.path == path
    assert str(path) in caplog.text


def test_files_of_two_rates_joined_end_to_end(tmp_path):
    parts = [
        write(
            tmp_path / "part", audio, encoding=Encoding("mp3", "libmp3lame", "fltp", rate=rate)
        ).read_bytes()
        for audio, rate in ((stereo(0, 3), 44_100), (music(1, 3), 32_000))
    ]
    (tmp_path / "joined.mp3").write_bytes(b"".join(parts))
    assert len(read_mono(tmp_path / "joined.mp3")) / 22050 == pytest.approx(6, abs=0.2)


def test_vorbis_with_a_second_set_of_headers(tmp_path):
    path = write(tmp_path / "a.ogg", stereo(), encoding=VORBIS)
    with path.open("rb") as file:
        first, second, again = OggPage(file), OggPage(file), OggPage()
        rest = file.read()
    again.serial, again.sequence, again.packets = first.serial, 2, first.packets + second.packets
    path.write_bytes(first.write() + second.write() + again.write() + rest)
    with pytest.raises(av.InvalidDataError):
        av.open(path)
    assert len(read_mono(path)) / 22050 == pytest.approx(6, abs=0.1)


def test_odd_sounds_store_only_numbers(library, tmp_path):
    poisoned = music(0).copy()
    poisoned[::5000], poisoned[7], poisoned[9] = np.nan, np.inf, 1e30
    click = np.zeros(3 * RATE)
    click[RATE] = 1
    sounds = {
        "nan": poisoned,
        "second": music(0, 1.0),
        "blip": music(0, 0.01),
        "dc": np.ones(RATE),
        "click": click,
    }
    for name, audio in sounds.items():
        write(tmp_path / "music" / f"{name}.wav", audio, encoding=FORMATS["float.wav"])
    assert library.index(tmp_path / "music").added == len(sounds)
    assert library.check() == []
    matches = library.search("second", duplicates=True)
    assert [0 <= match.score <= 1 for match in matches] == [True] * (len(sounds) - 1)


@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile real.wav\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nreal.wav\n#EXT-X-ENDLIST\n",
    ],
)
def test_the_decoder_follows_no_playlist(tmp_path, monkeypatch, text):
    write(tmp_path / "real.wav", tone(440, 1))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.mp3").write_text(text)
    with pytest.raises(FileError, match="not audio"):
        read_mono(tmp_path / "list.mp3")


@pytest.mark.parametrize(
    ("channels", "rate", "size", "reason"),
    [(40, 8000, 8000, "40 channels"), (1, 100, 8000, "100 Hz"), (1, 4000, 400_000_000, "24 hours")],
)
def test_limits_are_refused_without_decoding(tmp_path, channels, rate, size, reason):
    with (tmp_path / "big.wav").open("wb") as file:
        form = (16, 1, channels, rate, rate * channels, channels, 8)
        file.write(
            struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", size + 36, b"WAVEfmt ", *form, b"data", size)
        )
        file.truncate(44 + size)
    with pytest.raises(FileError, match=reason), AudioFile(tmp_path / "big.wav") as audio:
        audio.digest(int)


@pytest.mark.parametrize("samples", [22_000, 22_016, 22_064])
def test_a_vorbis_file_of_one_page_has_its_true_length(tmp_path, samples):
    sound = 0.5 * np.sin(0.06 * np.arange(samples))
    sound[-200::7] = 0.9  # Clicks make the last packets short.
    soundfile.write(tmp_path / "hit.ogg", sound, 44_100)
    with AudioFile(tmp_path / "hit.ogg") as audio:
        audio.digest(int)
        assert audio.packet_seconds == pytest.approx(samples / 44_100, abs=0.01)
