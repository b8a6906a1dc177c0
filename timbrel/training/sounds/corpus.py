"""The training corpus on disk: the stems of many sessions, each as a mel spectrogram."""

import multiprocessing
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.front_end import CURRENT
from timbrel.core.system.paths import replacing
from timbrel.training.sounds.effects import CODED_SHARE, coded
from timbrel.training.sounds.session import SAMPLES, SOUNDS, record_session
from timbrel.training.sounds.studio import Studio
from timbrel.training.stored_mel import mel_of, packed

SHARD_SESSIONS = 100
_SHARD_STEMS = 6 * SHARD_SESSIONS  # About.
STEM_FRAMES = SAMPLES // CURRENT.hop


@dataclass(frozen=True)
class Corpus:
    """A row for each stem. Those of one session follow each other."""

    mel: NDArray[np.uint8]  # (stems, bands, frames): see `MEL_LEVELS`.
    sounds: NDArray[np.int8]  # In SOUNDS.
    is_guest: NDArray[np.bool_]
    is_first: NDArray[np.bool_]  # Of its session.


def shard_paths(folder: Path, stems: int) -> list[Path]:
    return [folder / f"{number:04}.npz" for number in range(-(-stems // _SHARD_STEMS))]


def write_shards(studio: Studio, paths: list[Path], jobs: int) -> None:
    """Each has its own seed, so a run can be resumed."""
    # Forked, because the soundfonts cannot be pickled and would be slow to load again.
    fork = multiprocessing.get_context("fork")
    workers = [fork.Process(target=_write, args=(studio, paths[n::jobs])) for n in range(jobs)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
        if worker.exitcode:
            raise RuntimeError("recording the sessions failed")


def read_corpus(paths: list[Path]) -> Corpus:
    shards = [dict(np.load(path)) for path in paths]
    columns = {}
    for field in fields(Corpus):
        columns[field.name] = np.concatenate([shard[field.name] for shard in shards])
    return Corpus(**columns)


def _write(studio: Studio, paths: list[Path]) -> None:
    for path in paths:
        random = np.random.default_rng([1, int(path.stem)])
        is_coded = int(path.stem) % 5 < 5 * CODED_SHARE
        rows = []
        for _ in range(SHARD_SESSIONS):
            for number, stem in enumerate(record_session(studio, random)):
                audio = coded(stem.audio, random) if is_coded else stem.audio
                mel = mel_of(audio)[:, :STEM_FRAMES]
                sound = np.int8(SOUNDS.index(stem.sound))
                rows.append((packed(mel), sound, stem.is_guest, not number))
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            corpus = Corpus(*map(np.array, zip(*rows, strict=True)))
            np.savez(file, allow_pickle=False, **vars(corpus))
