"""From samples to the analysis that a library stores."""

from collections.abc import Iterable

import numpy as np

from timbrel.analysis.instruments import scores
from timbrel.analysis.measurements import Measurements, measure
from timbrel.analysis.model import Model
from timbrel.analysis.outline import STEP_RATE, Outline, slice_means
from timbrel.analysis.thumbnail.choice import choose_thumbnail
from timbrel.analysis.vector import blend
from timbrel.core.fingerprint import SLICES, make_fingerprint
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.samples import Floats
from timbrel.core.track_analysis import Analysis

_WAVEFORM_SLICES = 128


def analyse(blocks: Iterable[Floats], model: Model) -> Analysis:
    """Analyse mono samples at SAMPLE_RATE."""
    measured = measure(blocks, model)
    outline = measured.outline
    probabilities = model.fusion.probabilities(measured.embeddings, measured.signature_logits)
    thumbnail = choose_thumbnail(outline)
    waveform = np.sqrt(slice_means(outline.power, _WAVEFORM_SLICES))
    return Analysis(
        model_id=model.id,
        duration=outline.duration,
        vector=blend(all_descriptors(measured, probabilities), model.blocks),
        scores=scores.track_scores(probabilities, measured.weights),
        timeline=scores.timeline(probabilities, measured.weights),
        thumbnail=(thumbnail.start, thumbnail.end),
        waveform=waveform / waveform.max(),
        fingerprint=fingerprint(outline),
    )


def all_descriptors(measured: Measurements, probabilities: Floats) -> dict[str, Floats]:
    """The measured descriptors and the instruments'. Taught instruments leave vectors alone."""
    known = probabilities[:, : len(INSTRUMENTS)]
    presence = np.average(known, axis=0, weights=measured.weights)
    presence = (presence + scores.track_scores(known, measured.weights)) / 2
    drums = INSTRUMENTS.index("drums")
    # The root gives doubtful instruments a say, and only their proportions count.
    pitched = np.delete(presence, drums) ** 0.7
    pitched /= np.sqrt(pitched @ pitched + 0.1)
    return measured.descriptors | {"pitched": pitched, "drums": presence[[drums]]}


def fingerprint(outline: Outline) -> bytes:
    steps = outline.sounding()
    chroma, power = (slice_means(rows[steps], SLICES) for rows in (outline.chroma, outline.power))
    return make_fingerprint((steps.stop - steps.start) / STEP_RATE, chroma, power)
