"""Building the bundled model from its data. Each finished step is kept, so a build can resume."""

import logging
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from timbrel.analysis.front_end import CURRENT
from timbrel.analysis.instruments.network import network_input
from timbrel.analysis.model import Arrays, Model, record_arrays
from timbrel.audio.decode import read_mono
from timbrel.core.errors import FileError, TimbrelError
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.core.system.machine import usable_cores
from timbrel.store import model_files
from timbrel.training import own_models
from timbrel.training.dictionaries.spams_process import require_spams
from timbrel.training.fitting import fitted
from timbrel.training.network.architecture import SCORE_SETS, InstrumentNet
from timbrel.training.network.earlier_weights import start_from
from timbrel.training.network.export import exported
from timbrel.training.network.quantisation import quantised
from timbrel.training.network.trainer import Material, train_network
from timbrel.training.network.unrounded_weights import (
    load_weights,
    weights_of,
    without_changed_sets,
)
from timbrel.training.real.guesses import teacher_opinions
from timbrel.training.real.passages import RealMusic, hear_music, passage_windows
from timbrel.training.real.sources import Source, real_sources
from timbrel.training.real.teacher import Teacher
from timbrel.training.recordings.takes import kept_banks
from timbrel.training.signatures.detectors import Recipe, learn_detector, note_frames
from timbrel.training.sounds.composing.arrangement import RANGES
from timbrel.training.sounds.composing.scores import read_scores
from timbrel.training.sounds.corpus import Corpus, read_corpus, shard_paths, write_shards
from timbrel.training.sounds.mixture import make_mixture
from timbrel.training.sounds.player import Note, Random, draw
from timbrel.training.sounds.session import record_session
from timbrel.training.sounds.studio import Studio, open_studio, record_singers, record_speakers
from timbrel.training.stored_mel import MEL_LEVELS
from timbrel.training.training_part import Base, training_part
from timbrel.training.vector_blocks import PRESENCE_POWER
from timbrel.training.work_folder import kept_step

log = logging.getLogger(__name__)

# By default the network starts from it. It never heard the credited pieces, as later models did.
EARLIER_MODEL = "f96f7c954a90"
ADVISING_MODEL = "2f2b7c3f02c0"  # Its two networks err otherwise than the new one does.
HELD_OUT_SESSIONS = 600  # New to the network: they calibrate it and shape the vector.
_CHORUS = "band"  # Of the weights in analysis/thumbnail/weights.
_MIXTURES_A_SESSION = 4
_NOTES_AN_INSTRUMENT = 120
_MIXTURES_A_SONG = 20
_TYPICAL_WINDOWS = 300
_EXCERPT = (15, 45)  # Seconds of each real track.


class Inputs(NamedTuple):
    data: Path
    debian: Path
    recordings: Path | None
    musicnn: Path | None  # A Python that has it.


def build_model(
    inputs: Inputs, work: Path, stems: int, steps: int, base: Path | None = None
) -> tuple[Model, Arrays]:
    """The model and its training part. The network starts from the unrounded weights of `base`."""
    require_spams()
    start_id, start = _going_on_from(base) if base else (EARLIER_MODEL, None)
    if not (inputs.recordings and inputs.musicnn):
        log.warning("Without --recordings and --musicnn it lacks their players or their teacher")
    step = partial(kept_step, work)
    sources, teacher = real_sources(inputs.data, inputs.debian), Teacher(inputs.data / "teacher")
    music = hear_music(sources, teacher, inputs.musicnn, work)
    studio = cache(partial(_studio, inputs, work))
    shards = shard_paths(work / "corpus", stems)
    if lacking := [path for path in shards if not path.exists()]:
        log.info("Recording the sessions")
        write_shards(studio(), lacking, usable_cores())
        studio.cache_clear()  # It is several gigabytes, and training takes hours.

    corpus = read_corpus(shards)
    typical = _typical_windows(corpus, music)

    def trained() -> Arrays:
        opinions = teacher_opinions(music.logits, teacher.classes)
        advice = step(f"advice-{len(music.mel)}", lambda: _advice(music))["logits"]
        material = Material(corpus, music, sources, opinions, advice)
        net = start if start else _earlier_network(typical)
        return weights_of(train_network(net, material, steps, work / f"training-{start_id}"))

    # Named so that a build from another start, in the same folder, does not take them for its own.
    weights = step(f"network-{start_id}-{steps}", trained)
    excerpts = step("excerpts", lambda: _excerpts(sources))["audio"]
    held = step("mixtures", lambda: _held_out(studio()))
    notes = step("notes", lambda: _single_notes(studio()))
    arrays = step("dictionaries", lambda: _dictionaries(held["audio"], excerpts))
    arrays |= step("signatures", lambda: _signatures(notes))

    log.info("Fitting the scores and the vector")
    net = InstrumentNet()
    load_weights(net, weights)
    rounded = quantised(exported(net), network_input(typical))
    model = Model(_settings(), arrays | {"network": np.frombuffer(rounded, np.uint8)})
    model, examples = fitted(model, held["audio"], held["labels"], excerpts, notes, music)
    return model, training_part(examples, weights)


def _studio(inputs: Inputs, work: Path) -> Studio:
    data, debian, step = inputs.data, inputs.debian, partial(kept_step, work)
    scores = step("scores", read_scores)
    singers = step("singers", lambda: record_singers(data / "voice", debian))
    speakers = step("speakers", lambda: record_speakers(debian))
    banks = kept_banks(inputs.recordings, work, held_out=False) if inputs.recordings else {}
    return open_studio(data, debian, scores, singers, speakers, banks)


def _bundled(model_id: str) -> Model:
    return model_files.read_model(model_files.BUNDLED / f"{model_id}.npz", Model)


def _earlier_network(typical: Floats) -> InstrumentNet:
    net = InstrumentNet()
    start_from(net, _bundled(EARLIER_MODEL).arrays["network"].tobytes(), typical)
    return net


def _advice(music: RealMusic) -> Arrays:
    network = _bundled(ADVISING_MODEL).network
    passages = (passage_windows(mel[None])[0] for mel in music.mel)
    return {"logits": np.array([network(windows)["logits"].mean(axis=0) for windows in passages])}


def _going_on_from(path: Path) -> tuple[str, InstrumentNet]:
    """A model's id, and its network as training left it."""
    base, net = Base.read(path), InstrumentNet()
    weights = without_changed_sets(base.weights(), base.model.settings.get("score_sets", {}))
    try:
        load_weights(net, weights)
    except TimbrelError as error:
        raise FileError(path, str(error)) from error
    return base.model.id, net


def _settings() -> dict[str, Any]:
    settings = {
        "instruments": list(INSTRUMENTS),
        "penalty": own_models.PENALTY,
        "front_end": vars(CURRENT),
        "chorus": _CHORUS,
        "presence_power": PRESENCE_POWER,
    }
    if SCORE_SETS:
        settings["score_sets"] = {name: list(words) for name, words in SCORE_SETS.items()}
    return settings


def _held_out(studio: Studio) -> Arrays:
    random = np.random.default_rng(2)
    audio, labels = [], []
    for _ in range(HELD_OUT_SESSIONS):
        stems = record_session(studio, random)
        for _ in range(_MIXTURES_A_SESSION):
            mixture = make_mixture(stems, random)
            audio.append(mixture.audio.astype(np.float16))
            labels.append(mixture.labels[: len(INSTRUMENTS)])
    return {"audio": np.array(audio), "labels": np.array(labels)}


def _excerpts(sources: list[Source]) -> Arrays:
    excerpts, size = [], (_EXCERPT[1] - _EXCERPT[0]) * SAMPLE_RATE
    for source in sources:
        with suppress(FileError):  # It was reported when the teacher listened.
            audio = read_mono(source.path, *_EXCERPT)
            if len(audio) > size / 2 and audio.std() > 1e-3:
                excerpts.append(np.resize(audio, size).astype(np.float16))
    return {"audio": np.array(excerpts)}


def _typical_windows(corpus: Corpus, music: RealMusic) -> Floats:
    """Single stems and real passages, as mel power."""
    random, size = np.random.default_rng(0), CURRENT.window_frames
    stems = random.choice(len(corpus.mel), _TYPICAL_WINDOWS // 3)
    passages = random.choice(len(music.mel), _TYPICAL_WINDOWS - len(stems))
    stored = np.concatenate([corpus.mel[stems, :, :size], music.mel[passages, :, :size]])
    return np.asarray(MEL_LEVELS[stored][:, None])


def _single_notes(studio: Studio) -> Arrays:
    random = np.random.default_rng(4)
    arrays: Arrays = {}
    for name in INSTRUMENTS:
        frames = []
        for _ in range(_NOTES_AN_INSTRUMENT):
            frames += note_frames(_note(studio, name, random), CURRENT)
        arrays[name] = np.array(frames)
    return arrays


def _note(studio: Studio, instrument: str, random: Random) -> Floats:
    if instrument == "voice":
        return draw(studio.singers, random).excerpt(SAMPLE_RATE, random)
    pitch = int(random.integers(*RANGES.get(instrument, (35, 52))))
    note = Note(0, 0.9, pitch, random.uniform(0.5, 1))
    return draw(studio.players[instrument], random).play([note], SAMPLE_RATE, random)


def _signatures(notes: Arrays) -> Arrays:
    arrays: Arrays = {}
    for name, own in notes.items():
        others = np.concatenate([frames[::8] for other, frames in notes.items() if other != name])
        detector = learn_detector(own, others, Recipe())
        arrays |= record_arrays(f"signature.{name}", detector.signature, detector.classifier)
    return arrays


def _dictionaries(mixtures: np.ndarray, excerpts: np.ndarray) -> Arrays:
    groups = [
        *np.array_split(mixtures, max(1, len(mixtures) // _MIXTURES_A_SONG)),
        *np.array_split(excerpts, max(1, len(excerpts) // 3)),
    ]
    songs = (own_models.song_spectra(group.astype(np.float32), CURRENT) for group in groups)
    learned = own_models.learn_dictionaries(
        songs, own_models.ATOMS, own_models.PENALTY, own_models.STEPS
    )
    assert learned is not None
    return learned[0]
