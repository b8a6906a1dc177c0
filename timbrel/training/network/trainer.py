"""Training the network step by step, with checkpoints to resume from.

The first round keeps one pace, and never hears a third of the credited pieces. Its answers to those
show whether a longer round would help. The second round hears them all, learns from an earlier
model that did too, and slows to a halt.
What counts is a running mean of the weights, and that also labels the real music anew.
"""

import copy
import logging
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch

from timbrel.analysis.instruments.network import network_input
from timbrel.analysis.model import Arrays
from timbrel.core.errors import FileError
from timbrel.core.samples import Floats
from timbrel.core.system.paths import replacing
from timbrel.training.network.architecture import InstrumentNet
from timbrel.training.network.averaging import follow, settled
from timbrel.training.network.batches import Mixer
from timbrel.training.network.objective import Objective
from timbrel.training.network.precision import fast_arithmetic, fastest_floats
from timbrel.training.network.unrounded_weights import weights_of
from timbrel.training.real.guesses import passage_labels, with_open_labels_filled
from timbrel.training.real.passages import RealMusic, passage_windows
from timbrel.training.real.sources import Source
from timbrel.training.real.syllabus import Syllabus, held_back
from timbrel.training.sounds.corpus import Corpus

log = logging.getLogger(__name__)

# A thread for each half of a batch keeps two cores busier than PyTorch's own threads do.
_HALVES = 2
_HALF_BATCH = 40
_CHECKPOINT_STEPS, _SNAPSHOT_STEPS, _LABELLING_STEPS = 200, 2000, 6000
_WARM_UP_STEPS = 100
_SECOND_ROUND_AT = 0.4  # Of the steps.
_MEAN_STEPS = 800  # About so many count in the running mean.
_BATCHES_FOR_THE_MEAN = 60
_PASSAGES_AT_ONCE = 16


@dataclass(frozen=True)
class Material:
    corpus: Corpus
    music: RealMusic
    sources: Sequence[Source]
    teacher_opinions: Floats  # Its logit for each passage and label.
    earlier_answers: Floats  # An earlier model's logit for each passage and instrument.


def train_network(
    net: InstrumentNet, material: Material, steps: int, folder: Path
) -> InstrumentNet:
    """`folder` gets the checkpoint, and snapshots of the mean that are named by their step."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    log.info("Training in %s", fastest_floats())
    folder.mkdir(parents=True, exist_ok=True)
    music, sources, checkpoint = material.music, material.sources, folder / "checkpoint.pt"
    threads = ThreadPoolExecutor(_HALVES)
    objective, mixer = Objective(net, music, threads), Mixer(material.corpus, music)
    mean, turn = copy.deepcopy(net), _turn(steps)
    stateful = (objective, *objective.optimisers, mean)

    def labels_by(listener: InstrumentNet) -> Floats:
        heard = _passage_logits(listener, music, threads)
        return passage_labels(heard, material.teacher_opinions, music.tracks, sources)

    def labels_with_the_earlier_model(listener: InstrumentNet) -> Floats:
        heard = (_passage_logits(listener, music, threads) + material.earlier_answers) / 2
        labels = passage_labels(heard, material.teacher_opinions, music.tracks, sources)
        return with_open_labels_filled(labels, heard)

    def syllabus_at(step: int, labels: Floats) -> Syllabus:
        return Syllabus.of(labels, music.tracks, sources, held_back(sources) if step < turn else [])

    def settled_mean() -> InstrumentNet:
        random, batches = np.random.default_rng(0), range(_BATCHES_FOR_THE_MEAN)
        return settled(mean, (mixer.batch(_HALF_BATCH, syllabus, random).mel for _ in batches))

    def half_step(step: int, half: int) -> tuple[list[Any], dict[str, float]]:
        random = np.random.default_rng([5, step, half])
        return objective.gradients(mixer.batch(_HALF_BATCH, syllabus, random))

    totals: Counter[str] = Counter()
    with threads:
        if checkpoint.exists():
            first, labels = _resume(stateful, checkpoint, steps)
        else:
            first, labels = 0, labels_by(mean.eval())
        syllabus = syllabus_at(first, labels)
        for step in range(first, steps):
            halves = threads.map(partial(half_step, step), range(_HALVES))
            gradients, losses = zip(*halves, strict=True)
            objective.improve(gradients, _pace(step, turn, steps))
            follow(mean, net, 1 / min(1 + step / 10, _MEAN_STEPS))
            totals.update(losses[0])
            done = step + 1
            if done == turn:
                syllabus = syllabus_at(done, labels_with_the_earlier_model(settled_mean()))
            elif done < turn and done % _LABELLING_STEPS == 0:
                syllabus = syllabus_at(done, labels_by(settled_mean()))
            if done % _SNAPSHOT_STEPS == 0:
                with replacing(folder / f"{done}.npz") as file:
                    np.savez(file, allow_pickle=False, **weights_of(settled_mean()))
            if done % _CHECKPOINT_STEPS == 0:
                means = ", ".join(f"{k} {v / _CHECKPOINT_STEPS:.3f}" for k, v in totals.items())
                log.info("Step %d of %d. Losses: %s", done, steps, means)
                totals.clear()
                _save(stateful, checkpoint, done, steps, syllabus.labels)
    return settled_mean()


def snapshots(folder: Path) -> dict[int, Arrays]:
    """The weights by their step, from a folder of `train_network`."""
    paths = sorted(folder.glob("[0-9]*.npz"), key=lambda path: int(path.stem))
    return {int(path.stem): dict(np.load(path)) for path in paths}


def _turn(steps: int) -> int:
    return max(1, int(_SECOND_ROUND_AT * steps))


def _pace(step: int, turn: int, steps: int) -> float:
    return min((step + 1) / _WARM_UP_STEPS, 1, (steps - step) / max(1, steps - turn))


def _passage_logits(net: InstrumentNet, music: RealMusic, threads: ThreadPoolExecutor) -> Floats:
    def logits(first: int) -> Floats:
        windows = passage_windows(music.mel[first : first + _PASSAGES_AT_ONCE])
        mel = torch.from_numpy(network_input(np.concatenate(windows)))
        with torch.inference_mode(), fast_arithmetic():
            outputs = net(mel.contiguous(memory_format=torch.channels_last))
        answers = outputs["logits"].float().numpy()
        return np.asarray(answers.reshape(*windows.shape[:2], -1).mean(axis=1))

    return np.concatenate(list(threads.map(logits, range(0, len(music.mel), _PASSAGES_AT_ONCE))))


def _save(stateful: Sequence[Any], path: Path, done: int, steps: int, labels: Floats) -> None:
    states = [each.state_dict() for each in stateful]
    with replacing(path) as file:
        torch.save((done, steps, torch.from_numpy(labels), states), file)


def _resume(stateful: Sequence[Any], path: Path, steps: int) -> tuple[int, Floats]:
    done, planned, labels, states = torch.load(path, weights_only=True)
    if planned != steps and done >= min(_turn(planned), _turn(steps)):
        raise FileError(
            path, f"it is at step {done} of a run of {planned} steps: ask for those, or delete it"
        )
    for each, state in zip(stateful, states, strict=True):
        each.load_state_dict(state)
    log.info("Resuming at step %d", done)
    return done, labels.numpy()
