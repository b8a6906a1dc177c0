"""Solos, duets and trios by the recorded players that training leaves out.

Every other one has been through a lossy codec.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soxr

from benchmarks.sets import RATE, Clip, kept_clips
from timbrel.core.samples import SAMPLE_RATE
from timbrel.training.recordings.takes import kept_banks
from timbrel.training.sounds.composing.scores import read_scores
from timbrel.training.sounds.effects import coded
from timbrel.training.sounds.session import record_ensemble
from timbrel.training.sounds.studio import Studio
from timbrel.training.work_folder import kept_step

ENSEMBLES = 240
_PASSAGES = 6  # To a clip, each in its own room.


def held_out_players(recordings: Path, build: Path, work: Path) -> list[Clip]:
    """`build` is the work folder of `timbrel train model`."""
    return kept_clips(work / "held-out-players", _ensembles(recordings, build))


def _ensembles(recordings: Path, build: Path) -> Iterator[tuple[str, np.ndarray, list[str]]]:
    studio = Studio(scores=kept_step(build, "scores", read_scores))
    studio.hire_banks(kept_banks(recordings, build, held_out=True))
    random = np.random.default_rng(0)
    for number in range(ENSEMBLES):
        names = random.choice(sorted(studio.players), 1 + number % 3, replace=False).tolist()
        passages = []
        while len(passages) < _PASSAGES:
            stems = record_ensemble(studio, names, [], random, reads=True)
            if len(stems) == len(names):
                passages.append(sum(stem.audio for stem in stems))
        mix = np.concatenate(passages)
        mix = soxr.resample(coded(mix, random) if number % 2 else mix, SAMPLE_RATE, RATE)
        yield str(number), 0.9 * mix / np.abs(mix).max(), names
