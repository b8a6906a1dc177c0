"""From a track's outline to a thumbnail, by any of the methods."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from timbrel.analysis.outline import Outline, slice_means, window_means
from timbrel.analysis.spectrum import FRAME_RATE
from timbrel.analysis.thumbnail import self_similarity
from timbrel.analysis.thumbnail.muller_fitness import fitness
from timbrel.core.samples import Floats
from timbrel.core.track_analysis import THUMBNAIL_SECONDS

Method = Literal["combined", "bartsch", "cooper", "muller"]
Features = Literal["chroma", "spectrum"]

_RATE = 2.0
_MOST_FRAMES = 900
# The search over all segments grows with the fourth power of the frames.
_ALL_SEGMENTS_RATE = 1.0
_ALL_SEGMENTS_FRAMES = 360
_SHORTEST_SEGMENT_SECONDS = 10.0
_SMOOTHING_SECONDS = 6.0
_PLATEAU = 0.005
_DIP_DB = 15.0
_FADE_DB = 6.0


@dataclass(frozen=True)
class Choice:
    start: float
    end: float
    matrix: Floats  # The self-similarity matrix that the method read.
    scores: Floats  # For each start that it weighed.
    rate: float  # Rows a second.


def choose_thumbnail(
    outline: Outline,
    method: Method = "combined",
    length: float | None = THUMBNAIL_SECONDS,
    features: Features = "chroma",
) -> Choice:
    """Only "muller" can choose a length of its own, when `length` is None."""
    free = length is None and method == "muller"
    seconds = length or THUMBNAIL_SECONDS
    rate, most = (_ALL_SEGMENTS_RATE, _ALL_SEGMENTS_FRAMES) if free else (_RATE, _MOST_FRAMES)
    size = int(np.clip(round(outline.duration * rate), 1, most))
    rate = size / outline.duration
    frames = int(np.clip(round(seconds * rate), 1, size))
    rows = outline.chroma if features == "chroma" else np.sqrt(outline.bands)
    rows = slice_means(rows, size)
    if method != "cooper":
        rows = rows - rows.mean(axis=1, keepdims=True)  # Correlation, as in Bartsch and Wakefield.
    matrix = self_similarity.self_similarity(rows)

    if method == "cooper":
        scores = self_similarity.average_similarity(matrix, frames)
    elif method == "bartsch":
        scores = self_similarity.best_repeat(matrix, frames)
    elif method == "combined":
        scores = _combined(outline, matrix, frames, rate)
    else:
        matrix = _paths(matrix, rate)
        shortest = int(np.clip(round(_SHORTEST_SEGMENT_SECONDS * rate), 1, size))
        # Beyond two thirds of the track, there is no room for the segment and a repeat of it.
        lengths = range(shortest, max(shortest, 2 * size // 3) + 1) if free else [frames]
        scape = fitness(matrix, lengths)
        best = int(scape.max(axis=1).argmax())
        scores = scape[best, : size - lengths[best] + 1]
        if free and scape.any():
            seconds = lengths[best] / rate

    # An average is level all along a steady passage, and the passage's start is what is meant.
    slack = _PLATEAU * np.ptp(scores) if method == "cooper" else 0
    start = int((scores >= scores.max() - slack).argmax()) / rate
    latest = max(0.0, outline.duration - seconds)
    if method == "combined":
        start = _on_an_attack(outline, start, latest, reach=max(0.5, 0.5 / rate))
    start = min(start, latest)
    return Choice(start, min(start + seconds, outline.duration), matrix, scores, rate)


def _paths(matrix: Floats, rate: float) -> Floats:
    smoothed = self_similarity.enhance_paths(matrix, max(1, round(_SMOOTHING_SECONDS * rate)))
    return self_similarity.threshold_paths(smoothed)


def _combined(outline: Outline, matrix: Floats, frames: int, rate: float) -> Floats:
    """A chorus comes back often, comes back unchanged, and is loud in every band."""
    size = len(matrix)
    bands = slice_means(outline.bands, size)
    decibels = 10 * np.log10(bands + 1e-5 * bands.mean() + 1e-30)
    level = decibels.mean(axis=1)
    recurrence = fitness(_paths(matrix, rate), [frames])[0, : size - frames + 1]
    likeness = self_similarity.closest_repeat(matrix, frames)
    loudness = window_means(level, frames)
    scores = _standard(recurrence) + 2 * _standard(likeness) + _standard(loudness)
    return np.asarray(scores - 100 * _flaws(bands.sum(axis=1), frames, rate), np.float32)


def _flaws(power: Floats, frames: int, rate: float) -> Floats:
    """For each start, by how many decibels its window is too much of a silence or a fade."""
    span = int(np.clip(round(2 * rate), 1, frames))
    level = 10 * np.log10(window_means(power, span) + 1e-6 * power.max() + 1e-30)
    windows = np.lib.stride_tricks.sliding_window_view(level, frames - span + 1)
    dip = np.quantile(level, 0.9) - windows.min(axis=1) - _DIP_DB
    third = max(1, windows.shape[1] // 3)
    fade = np.abs(windows[:, :third].mean(axis=1) - windows[:, -third:].mean(axis=1)) - _FADE_DB
    return np.asarray(np.maximum(dip, 0) + np.maximum(fade, 0))


def _standard(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / (values.std() + 1e-6))


def _on_an_attack(outline: Outline, start: float, latest: float, reach: float) -> float:
    """The strongest attack near `start`. In music with a pulse, that is a beat."""
    rises = np.diff(outline.attacks, append=outline.attacks[-1])
    first = int(max(0.0, min(start, latest) - reach) * FRAME_RATE)
    nearby = rises[first : int(min(latest, start + reach) * FRAME_RATE) + 1]
    return (first + int(nearby.argmax())) / FRAME_RATE if len(nearby) else start
