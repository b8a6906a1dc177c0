"""A track's form: where its sections start, and where each comes back, in any nearby key.

Repeats are found as in Goto's RefraiD, and boundaries by the novelty of timbre (Foote) and of the
pattern of repeats (Serrà et al.).
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from timbrel.analysis.outline import Outline, slice_means, window_means
from timbrel.analysis.sparse_coding import unit_rows
from timbrel.core.samples import Floats

_OPENING_SECONDS = 12.0  # So much of a section must recur.
_SHORTEST_LAG_SECONDS = 8.0
_SPACING_SECONDS = 4.0
_KEY_CHANGES = (1, 2, -1, -2)
_KEY_CHANGE_COST = 0.05
# As shares of the track's close repeats: from where a repeat counts at all, and where in full.
_FAINT, _CLEAR = 0.6, 0.85
# In a song. Where less repeats, the pattern of repeats is noise, and must not be scaled up.
_USUAL_PATTERN_SPREAD = 0.6


@dataclass(frozen=True)
class Form:
    rate: float  # Frames a second.
    decibels: Floats  # (frames, bands)
    matrix: Floats  # The self-similarity of the chroma.
    likeness: Floats  # For each frame, how closely what starts there recurs at best.
    repeats: Floats  # At [i, j], from 0 to 1, whether what starts at i starts again at j.

    def frames(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate))

    def ahead(self, values: Floats, seconds: float) -> Floats:
        """For each frame, the mean over the seconds that start there."""
        length = self.frames(seconds)
        return window_means(np.concatenate([values, values[[-1] * (length - 1)]]), length)

    def behind(self, values: Floats, seconds: float) -> Floats:
        """The same for the seconds before it."""
        return self.ahead(np.concatenate([values[:1], values[:-1]])[::-1], seconds)[::-1]

    def over_repeats(self, values: Floats) -> Floats:
        """For each frame, the mean over it and its repeats."""
        return np.asarray((values + self.repeats @ values) / (1 + self.repeats.sum(axis=1)))

    def boundaries(self) -> NDArray[np.intp]:
        """The frames at which sections start. What holds for one repeat holds for all."""
        timbre = (self.decibels - self.decibels.mean(axis=0)) / (self.decibels.std(axis=0) + 2)
        change = sum(
            np.linalg.norm(self.ahead(timbre, seconds) - self.behind(timbre, seconds), axis=1)
            for seconds in (4, 8)
        )
        rows, lags = np.ogrid[: len(timbre), : len(timbre)]
        lagged = self.matrix[rows, (rows + lags) % len(timbre)]
        after, before = (np.maximum(side(lagged, 6), 0.4) for side in (self.ahead, self.behind))
        pattern = np.linalg.norm(after - before, axis=1)
        novelty = standard(np.asarray(change)) + standard(pattern, _USUAL_PATTERN_SPREAD)
        novelty += self.over_repeats(novelty)
        return np.flatnonzero(_are_peaks(novelty, self.frames(_SPACING_SECONDS)))


def find_form(outline: Outline, size: int) -> Form:
    """In `size` frames."""
    rate = size / outline.duration
    chroma, bands = slice_means(outline.chroma, size), slice_means(outline.bands, size)
    chroma = unit_rows(chroma - chroma.mean(axis=1, keepdims=True))
    matrix, opening = chroma @ chroma.T, max(1, round(_OPENING_SECONDS * rate))
    recurrence = _along_diagonals(matrix, opening)
    for semitones in _KEY_CHANGES:
        shifted = _along_diagonals(chroma @ np.roll(chroma, semitones, axis=1).T, opening)
        np.maximum(recurrence, shifted - np.float32(_KEY_CHANGE_COST), out=recurrence)
    rows, columns = np.ogrid[:size, :size]
    recurrence[abs(rows - columns) < _SHORTEST_LAG_SECONDS * rate] = 0
    likeness = recurrence.max(axis=1)
    close = np.float32(max(np.quantile(likeness, 0.75), 1e-3))
    repeats = ((recurrence / close - _FAINT) / (_CLEAR - _FAINT)).clip(0, 1)
    repeats *= _are_peaks(recurrence.T, max(1, round(_SPACING_SECONDS * rate))).T
    decibels = 10 * np.log10(bands + 1e-4 * bands.mean(axis=0) + 1e-30)
    return Form(rate, decibels, matrix, likeness, repeats)


def standard(values: Floats, least_spread: float = 1e-6) -> Floats:
    return np.asarray((values - values.mean()) / max(values.std(), least_spread))


def _along_diagonals(matrix: Floats, length: int) -> Floats:
    """The mean of `length` cells down the diagonal from each, with zeros beyond the end."""
    size = len(matrix)
    totals = np.zeros((size + length, size + length), np.float32)
    for row in range(size - 1, -1, -1):
        np.add(matrix[row], totals[row + 1, 1 : size + 1], out=totals[row, :size])
    return np.asarray((totals[:size, :size] - totals[length:, length:]) / length)


def _are_peaks(values: Floats, reach: int) -> NDArray[np.bool_]:
    """Whether each row's value is the largest within `reach` rows."""
    padded = np.concatenate([values[[0] * reach], values, values[[-1] * reach]])
    return np.asarray(values >= sliding_window_view(padded, 2 * reach + 1, axis=0).max(axis=-1))
