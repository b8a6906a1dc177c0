"""The last step of a build: fitting the scores and the vector to what the stages measure."""

import numpy as np

from timbrel.analysis.model import Arrays, Model, record_arrays
from timbrel.analysis.pipeline import all_descriptors
from timbrel.analysis.separation.parts import separated_parts
from timbrel.analysis.single_pass import Findings, findings_in
from timbrel.analysis.vector import blend
from timbrel.core.samples import Floats
from timbrel.training.calibration import POOLING, fitted_fusion
from timbrel.training.network.export import output_layer
from timbrel.training.new_instrument import kept_examples, middle_window
from timbrel.training.real.passages import RealMusic, passage_windows
from timbrel.training.training_part import Examples
from timbrel.training.vector_blocks import HUB_DAMPING, fit_blocks

_TEACHING_MIXTURES = 600


def fitted(
    model: Model,
    mixtures: Floats,
    labels: Floats,
    excerpts: Floats,
    notes: Arrays,
    music: RealMusic,
) -> tuple[Model, Examples]:
    """From labelled mixtures that are new to the network, and excerpts of real tracks."""
    made = [findings_in([audio.astype(np.float32)], model) for audio in mixtures]
    fusion = fitted_fusion(output_layer(model.arrays["network"].tobytes()), made, labels)
    model = model.updated(record_arrays("fusion", fusion), learned_pooling=vars(POOLING))
    real = [findings_in([audio.astype(np.float32)], model) for audio in excerpts]
    tables = [_descriptor_table(model, tracks) for tracks in (made, real)]
    passages = (passage_windows(mel[None])[0] for mel in music.mel)
    heard = np.sqrt([model.network(windows)["embedding"].mean(axis=0) for windows in passages])
    blocks, settings = fit_blocks(tables[0], tables[1], heard, music.taught())
    model = model.updated(blocks, blocks=settings, hub_damping=HUB_DAMPING)
    mean = np.mean([blend(table, model.blocks).mean(axis=0) for table in tables], axis=0)

    spectra, backings = [], []
    for audio in mixtures[:_TEACHING_MIXTURES]:
        parts = next(separated_parts([audio.astype(np.float32)], model.front_end))
        spectra.append(np.sqrt(parts.harmonic[len(parts.harmonic) // 2]))
        backings.append(middle_window(parts, model))
    mixed = np.random.default_rng(0).permutation(np.concatenate(list(notes.values())))
    embeddings = np.array([measured.outputs["embedding"][0] for measured in (*real, *made)])
    examples = kept_examples(mixed, np.array(spectra), backings, embeddings)
    return model.updated({"vector_mean": mean}), examples


def _descriptor_table(model: Model, tracks: list[Findings]) -> dict[str, Floats]:
    rows = [all_descriptors(measured, model) for measured in tracks]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
