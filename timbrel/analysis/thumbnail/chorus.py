"""Choosing among a track's sections: its chorus, or else where its named instruments play."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from timbrel.analysis.outline import window_means
from timbrel.analysis.thumbnail.sections import Form, standard
from timbrel.core.samples import Floats

# A conditional logit model, as `benchmarks.thumbnails` fits it.
WEIGHTS = {
    "loud middle": 0.48,
    "loud middle in its repeats": 0.67,
    "loud in its repeats": 0.54,
    "repeats": 0.19,
    "repeats throughout": 0.2,
    "repeats more than what precedes": 0.19,
    "closest repeat": 0.33,
    "comes back late": 0.75,
    "comes back often near the end": 0.16,
    "is no introduction": 0.73,
    "lies at an edge": -0.69,
}
_MIDDLE_BANDS = slice(2, 9)  # About 300 Hz to 3 kHz, where the singing is.
_CHORUS_LIKENESS = 0.7
_INSTRUMENTS_BESIDE_CHORUS, _INSTRUMENTS_ALONE = 2.0, 30.0
_AUDIBLE_DB = 0.5  # Smaller differences of level are not scaled up.
_DIP_DB = 15.0
_FADE_DB = 6.0


def chorus_signs(form: Form, seconds: float) -> dict[str, Floats]:
    """For each frame, what speaks for a chorus starting there."""
    place = np.arange(len(form.repeats), dtype=np.float32) / len(form.repeats)
    level, middle = (
        form.ahead(form.decibels[:, bands].mean(axis=1), seconds)
        for bands in (slice(None), _MIDDLE_BANDS)
    )
    count = standard(np.log1p(form.repeats.sum(axis=1)))
    is_late = (place > 0.6).astype(np.float32)
    levels = {
        "loud middle": middle,
        "loud middle in its repeats": form.over_repeats(middle),
        "loud in its repeats": form.over_repeats(level),
    }
    signs = {
        "repeats": count,
        "repeats throughout": form.ahead(count, 0.8 * seconds),
        "repeats more than what precedes": count - np.roll(count, form.frames(8)),
        "closest repeat": form.likeness,
        "comes back late": np.maximum((form.repeats * place).max(axis=1), place),
        "comes back often near the end": np.minimum(form.repeats @ is_late + is_late, 3),
        "is no introduction": -np.maximum((form.repeats * (1 - place)).max(axis=1), 1 - place),
    }
    at_an_edge = ((place < 0.08) | (place > 0.85)).astype(np.float32)
    return (
        {name: standard(decibels, _AUDIBLE_DB) for name, decibels in levels.items()}
        | {name: standard(sign) for name, sign in signs.items()}
        | {"lies at an edge": at_an_edge}
    )


def start_scores(
    form: Form, seconds: float, named: Floats | None, weights: dict[str, float] = WEIGHTS
) -> Floats:
    """For each start that leaves room for `seconds`.

    `named` (frames, instruments) holds the probabilities of the instruments named for the track.
    """
    frames = min(form.frames(seconds), len(form.repeats))
    starts = len(form.repeats) - frames + 1
    signs = chorus_signs(form, seconds)
    scores = np.sum([weight * signs[name][:starts] for name, weight in weights.items()], axis=0)
    scores -= _flaws(form, frames)
    if named is not None and named.size:
        best = scores.argmax()
        has_chorus = form.likeness[best] > _CHORUS_LIKENESS and form.repeats[best].sum() > 0.5
        heard = window_means(named, frames)
        share = (heard / (heard.max(axis=0) + 1e-6)).mean(axis=1)
        scores += share * (_INSTRUMENTS_BESIDE_CHORUS if has_chorus else _INSTRUMENTS_ALONE)
    return np.asarray(scores, np.float32)


def _flaws(form: Form, frames: int) -> Floats:
    """For each start, by how many decibels its window is too much of a silence or a fade."""
    power, span = (10 ** (form.decibels / 10)).sum(axis=1), min(form.frames(2), frames)
    level = 10 * np.log10(window_means(power, span) + 1e-6 * power.max() + 1e-30)
    windows = sliding_window_view(level, frames - span + 1)
    dip = np.quantile(level, 0.9) - windows.min(axis=1) - _DIP_DB
    third = max(1, windows.shape[1] // 3)
    fade = np.abs(windows[:, :third].mean(axis=1) - windows[:, -third:].mean(axis=1)) - _FADE_DB
    return np.asarray(np.maximum(dip, 0) + np.maximum(fade, 0))
