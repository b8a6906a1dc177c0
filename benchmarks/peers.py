"""The methods that Timbrel is compared with. Each gives the similarities between some files."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import av
import numpy as np

from benchmarks.common import in_parallel
from benchmarks.measures import cosines
from timbrel.audio.decode import read_mono
from timbrel.audio.encode import write_audio
from timbrel.core.samples import SAMPLE_RATE


def chance(paths: Sequence[Path]) -> np.ndarray:
    return np.random.default_rng(0).random((len(paths), len(paths)))


def musly(paths: Sequence[Path]) -> np.ndarray:
    """Its default method, timbre, with the set itself as the style for mutual proximity."""
    from pymusly import MuslyJukebox

    jukebox = MuslyJukebox(method="timbre")
    tracks = [jukebox.deserialize_track(track) for track in in_parallel(_musly_track, paths)]
    jukebox.set_style(tracks)
    numbered = list(zip(jukebox.add_tracks(tracks), tracks, strict=True))
    return -np.array([jukebox.compute_similarity(seed, numbered) for seed in numbered])


def _musly_track(path: Path) -> bytes:
    from pymusly import MuslyJukebox

    jukebox = MuslyJukebox(method="timbre")
    audio = read_mono(path)
    start = max(0, len(audio) // 2 - 30 * SAMPLE_RATE)  # Musly hears only the middle minute.
    middle = audio[start : start + 60 * SAMPLE_RATE]
    return jukebox.serialize_track(jukebox.track_from_audiodata(middle.tolist()))


def bliss(paths: Sequence[Path]) -> np.ndarray:
    vectors = np.array(in_parallel(_bliss_vector, paths))
    return -np.linalg.norm(vectors[:, None] - vectors, axis=2)


def _bliss_vector(path: Path) -> list[float]:
    from bliss_audio import Song

    try:
        av.open(str(path)).close()
    except av.InvalidDataError:  # Three of the soundtrack files, which bliss cannot open.
        with tempfile.TemporaryDirectory() as folder:
            write_audio(Path(folder, "copy.flac"), read_mono(path), SAMPLE_RATE)
            return Song(str(Path(folder, "copy.flac"))).analysis
    return Song(str(path)).analysis


def mfcc(paths: Sequence[Path]) -> np.ndarray:
    """The cosine between the means and deviations of 20 MFCCs, less the level."""
    return cosines(np.array(in_parallel(_mfcc_vector, paths)))


def _mfcc_vector(path: Path) -> np.ndarray:
    import librosa

    cepstra = librosa.feature.mfcc(y=read_mono(path), sr=SAMPLE_RATE, hop_length=1024)[1:]
    return np.r_[cepstra.mean(axis=1), cepstra.std(axis=1)]
