"""The training corpus on disk: many mixtures, each as the network hears it."""

import multiprocessing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.instruments.network import stacked_mel
from timbrel.analysis.separation.parts import separated_parts
from timbrel.core.samples import Floats
from timbrel.training.sounds.mixture import make_mixture
from timbrel.training.sounds.studio import Studio

SHARD_SIZE = 500
_KEPT_FRAMES = slice(16, 176)  # The frames that separation saw with full context.
_STEPS_PER_NEPER = 9.0
_FLOOR = -19.0  # Nepers below the mixture's mean power.
_SOURCES_A_MIXTURE = 12


@dataclass(frozen=True)
class Corpus:
    mel: NDArray[np.uint8]  # (mixtures, 3, bands, frames): see `MEL_LEVELS`.
    labels: Floats
    sources: NDArray[np.int16]  # (mixtures, _SOURCES_A_MIXTURE), filled up with -1.


# The power that each stored byte stands for.
MEL_LEVELS = np.exp(np.arange(256) / _STEPS_PER_NEPER + _FLOOR).astype(np.float32)


def packed_mel(audio: Floats) -> NDArray[np.uint8]:
    mel = np.concatenate([stacked_mel(parts) for parts in separated_parts([audio])], axis=2)
    mel = mel[:, :, _KEPT_FRAMES]
    nepers = np.log(mel / (mel[0].mean() + 1e-20) + 1e-12)
    return np.asarray(np.clip((nepers - _FLOOR) * _STEPS_PER_NEPER + 0.5, 0, 255), np.uint8)


def write_shards(studio: Studio, folder: Path, mixtures: int, jobs: int) -> None:
    """Make the shards that `folder` lacks. Each has its own seed, so a run can be resumed."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{number:04}.npz" for number in range(-(-mixtures // SHARD_SIZE))]
    missing = [path for path in paths if not path.exists()]
    # Forked, because the soundfonts cannot be pickled and would be slow to load again.
    fork = multiprocessing.get_context("fork")
    workers = [fork.Process(target=_write, args=(studio, missing[n::jobs])) for n in range(jobs)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
        if worker.exitcode:
            raise RuntimeError("making mixtures failed")


def _write(studio: Studio, paths: list[Path]) -> None:
    numbers = {name: number for number, name in enumerate(studio.source_names())}
    for path in paths:
        random = np.random.default_rng([1, int(path.stem)])
        mel, labels = [], []
        sources = np.full((SHARD_SIZE, _SOURCES_A_MIXTURE), -1, np.int16)
        for row in sources:
            mixture = make_mixture(studio, random)
            mel.append(packed_mel(mixture.audio))
            labels.append(mixture.labels)
            row[: len(mixture.sources)] = [numbers[name] for name in mixture.sources][: len(row)]
        with path.with_suffix(".partial").open("wb") as file:
            np.savez(file, mel=np.array(mel), labels=np.array(labels), sources=sources)
        path.with_suffix(".partial").replace(path)


def read_corpus(folder: Path) -> Corpus:
    shards = [np.load(path) for path in sorted(folder.glob("*.npz"))]
    mel, labels, sources = (
        np.concatenate([shard[name] for shard in shards]) for name in ("mel", "labels", "sources")
    )
    return Corpus(mel, labels, sources)
