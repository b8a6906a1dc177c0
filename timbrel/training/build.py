"""Building the bundled model from its data. Each finished step is kept, so a build can resume."""

import logging
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from timbrel.analysis.instruments.scores import Fusion
from timbrel.analysis.measurements import Measurements, measure
from timbrel.analysis.model import Arrays, Model, record_arrays
from timbrel.analysis.pipeline import all_descriptors
from timbrel.analysis.separation.parts import separated_parts
from timbrel.analysis.vector import blend
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.machine import usable_cores
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training import own_models
from timbrel.training.corpus import packed_mel, read_corpus, write_shards
from timbrel.training.detectors import Recipe, learn_detector, note_frames
from timbrel.training.layout import fit_blocks
from timbrel.training.sounds.arrangement import RANGES
from timbrel.training.sounds.mixture import Mixture, draw, make_mixture
from timbrel.training.sounds.player import Note, Random
from timbrel.training.sounds.studio import Studio, open_studio
from timbrel.training.teaching import teaching_material

log = logging.getLogger(__name__)

HELD_OUT_MIXTURES = 3000  # New to the network: they calibrate it and shape the vector.
_NOTES_AN_INSTRUMENT = 80
_MIXTURES_A_SONG = 20
_EXCERPTS_A_TRACK = 10
_EXCERPT_SECONDS = 15
# A third of the mixtures are sung, so real sounds that the network has never heard lean toward
# voice. Real singing lies far above this offset in the logit, and most such sounds below it.
_VOICE_OFFSET = -3.5


def build_model(data: Path, debian: Path, work: Path, mixtures: int, steps: int) -> Model:
    work.mkdir(parents=True, exist_ok=True)
    studio = cache(lambda: open_studio(data, debian))

    def step(name: str, make: Callable[[], Arrays]) -> Arrays:
        path = work / f"{name}.npz"
        if not path.exists():
            log.info("Making the %s", name)
            np.savez(work / "unfinished.npz", allow_pickle=False, **make())
            (work / "unfinished.npz").replace(path)
        return dict(np.load(path))

    def network() -> Arrays:
        from timbrel.training.network import train_network

        write_shards(studio(), work / "corpus", mixtures, usable_cores())
        return {
            "network": np.frombuffer(train_network(read_corpus(work / "corpus"), steps), np.uint8)
        }

    held = step("mixtures", lambda: _held_out(studio()))
    music = step("excerpts", lambda: _excerpts(studio()))
    notes = step("notes", lambda: _single_notes(studio()))
    arrays = step("dictionaries", lambda: _dictionaries(held["audio"], music["audio"]))
    arrays |= step("signatures", lambda: _signatures(notes)) | step("network", network)
    model = Model({"instruments": list(INSTRUMENTS), "penalty": own_models.PENALTY}, arrays)

    log.info("Fitting the scores and the vector")
    heard = [measure([_floats(audio)], model) for audio in held["audio"]]
    model = model.updated(record_arrays("fusion", _fusion(model, heard, held["labels"])))
    heard_music = [measure([_floats(audio)], model) for audio in music["audio"]]
    made, real = (_descriptor_table(model, tracks) for tracks in (heard, heard_music))
    blocks, settings = fit_blocks(made, real)
    model = model.updated(blocks, blocks=settings)
    mean = np.mean([blend(table, model.blocks).mean(axis=0) for table in (made, real)], axis=0)

    mixed = np.random.default_rng(0).permutation(np.concatenate(list(notes.values())))
    first = [_floats(audio) for audio in held["audio"][:600]]
    spectra = np.sqrt([next(separated_parts([audio])).harmonic[96] for audio in first])
    embeddings = np.array([measured.embeddings[0] for measured in (*heard_music, *heard)])
    material = teaching_material(mixed, spectra, [packed_mel(a) for a in first[:60]], embeddings)
    return model.updated(material | {"vector_mean": mean})


def _held_out(studio: Studio) -> Arrays:
    random = np.random.default_rng(2)
    made: Iterator[Mixture] = (make_mixture(studio, random) for _ in range(HELD_OUT_MIXTURES))
    audio, labels = zip(
        *((each.audio.astype(np.float16), each.labels) for each in made), strict=True
    )
    return {"audio": np.array(audio), "labels": np.array(labels)}


def _excerpts(studio: Studio) -> Arrays:
    random = np.random.default_rng(3)
    tracks = np.repeat(np.arange(len(studio.music)), _EXCERPTS_A_TRACK)
    audio = [studio.music[n].excerpt(_EXCERPT_SECONDS * SAMPLE_RATE, random, 0) for n in tracks]
    sounding = [np.std(excerpt) > 1e-3 for excerpt in audio]
    return {"audio": np.array(audio, np.float16)[sounding]}


def _single_notes(studio: Studio) -> Arrays:
    random = np.random.default_rng(4)
    return {
        name: np.array(
            [
                f
                for _ in range(_NOTES_AN_INSTRUMENT)
                for f in note_frames(_note(studio, name, random))
            ]
        )
        for name in INSTRUMENTS
    }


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
        *np.array_split(mixtures, len(mixtures) // _MIXTURES_A_SONG),
        *np.array_split(excerpts, len(excerpts) // _EXCERPTS_A_TRACK),
    ]
    songs = (own_models.song_spectra(_floats(group)) for group in groups)
    learned = own_models.learn_dictionaries(
        songs, own_models.ATOMS, own_models.PENALTY, own_models.STEPS
    )
    assert learned is not None
    return learned[0]


def _fusion(model: Model, heard: list[Measurements], labels: Floats) -> Fusion:
    """Platt scaling of the network's logit and the signature's, for each instrument."""
    embeddings = np.array([measured.embeddings[0] for measured in heard])
    signatures = np.array([measured.signature_logits[0] for measured in heard])
    weights, bias = _output_layer(model)
    logits = embeddings @ weights + bias
    fits = []
    for n, truth in enumerate(labels.T):
        known = ~np.isnan(truth)
        inputs = np.column_stack([logits[known, n], signatures[known, n]])
        fit = LogisticRegression().fit(inputs, truth[known])
        if fit.coef_[0, 1] < 0:  # A signature cannot speak against its instrument: that is noise.
            fit.fit(inputs * [1, 0], truth[known])
        fits.append([*fit.coef_[0], fit.intercept_[0]])
    scale, signature_weights, offset = np.array(fits, np.float32).T
    offset[INSTRUMENTS.index("voice")] += _VOICE_OFFSET
    return Fusion(weights * scale, signature_weights, bias * scale + offset)


def _output_layer(model: Model) -> tuple[Floats, Floats]:
    import onnx

    graph = onnx.load_from_string(model.arrays["network"].tobytes()).graph
    tensors = {tensor.name: onnx.numpy_helper.to_array(tensor) for tensor in graph.initializer}
    return tensors["instruments.weight"].T, tensors["instruments.bias"]


def _descriptor_table(model: Model, tracks: list[Measurements]) -> dict[str, Floats]:
    rows = [
        all_descriptors(h, model.fusion.probabilities(h.embeddings, h.signature_logits))
        for h in tracks
    ]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _floats(audio: np.ndarray) -> Floats:
    return audio.astype(np.float32)
