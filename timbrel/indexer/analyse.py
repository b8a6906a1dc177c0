"""From samples to the analysis that a library stores."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from timbrel.analysis import Analysis, Floats
from timbrel.audio.decode import AudioFile
from timbrel.errors import FileError
from timbrel.fingerprint import SLICES, make_fingerprint
from timbrel.indexer.listening import Hearing, SilenceError, listen
from timbrel.indexer.model import Model
from timbrel.indexer.stages import scores
from timbrel.indexer.stages.blend import blend
from timbrel.indexer.stages.outline import STEP_RATE, Outline, slice_means
from timbrel.indexer.stages.thumbnail.choice import choose_thumbnail
from timbrel.instruments import INSTRUMENTS

_WAVEFORM_SLICES = 128


def analyse(blocks: Iterable[Floats], model: Model) -> Analysis:
    """Analyse mono samples at SAMPLE_RATE."""
    hearing = listen(blocks, model)
    outline = hearing.outline
    probabilities = model.fusion.probabilities(hearing.embeddings, hearing.signature_logits)
    thumbnail = choose_thumbnail(outline)
    waveform = np.sqrt(slice_means(outline.power, _WAVEFORM_SLICES))
    return Analysis(
        model_id=model.id,
        duration=outline.duration,
        vector=blend(all_descriptors(hearing, probabilities), model.blocks),
        scores=scores.track_scores(probabilities, hearing.weights),
        timeline=scores.timeline(probabilities, hearing.weights),
        thumbnail=(thumbnail.start, thumbnail.end),
        waveform=waveform / waveform.max(),
        fingerprint=fingerprint(outline),
    )


def analyse_file(
    path: Path, model: Model, start: float = 0.0, end: float | None = None
) -> Analysis:
    with AudioFile(path) as audio:
        try:
            return analyse(audio.mono(start, end), model)
        except SilenceError as error:
            where = "it is silent" if not start and end is None else "that passage holds no sound"
            raise FileError(path, where) from error


def all_descriptors(hearing: Hearing, probabilities: Floats) -> dict[str, Floats]:
    """The hearing's descriptors and the instruments'. Taught instruments leave vectors alone."""
    known = probabilities[:, : len(INSTRUMENTS)]
    presence = np.average(known, axis=0, weights=hearing.weights)
    presence = (presence + scores.track_scores(known, hearing.weights)) / 2
    drums = INSTRUMENTS.index("drums")
    # The root gives doubtful instruments a say, and only their proportions count.
    pitched = np.delete(presence, drums) ** 0.7
    pitched /= np.sqrt(pitched @ pitched + 0.1)
    return hearing.descriptors | {"pitched": pitched, "drums": presence[[drums]]}


def fingerprint(outline: Outline) -> bytes:
    steps = outline.sounding()
    chroma, power = (slice_means(rows[steps], SLICES) for rows in (outline.chroma, outline.power))
    return make_fingerprint((steps.stop - steps.start) / STEP_RATE, chroma, power)
