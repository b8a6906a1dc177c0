"""Self-similarity matrices, and the two methods that read them directly."""

import numpy as np

from timbrel.analysis.outline import window_means
from timbrel.analysis.sparse_coding import unit_rows
from timbrel.core.samples import Floats

PENALTY = -2.0
_KEPT_SHARE = 0.15
_TEMPOS = (0.8, 1.0, 1.25)


def self_similarity(features: Floats) -> Floats:
    """The cosine between every two rows."""
    unit = unit_rows(features)
    return unit @ unit.T


def average_similarity(matrix: Floats, length: int) -> Floats:
    """Cooper and Foote's Q_L: how like the whole track each segment of `length` is."""
    return window_means(matrix.mean(axis=1), length)


def time_lag(matrix: Floats, length: int) -> Floats:
    """Bartsch and Wakefield's T: at [i, j], how like the segment at i + j the one at i is.

    It is minus infinity where the later segment would run past the end.
    """
    size = len(matrix)
    padded = np.pad(matrix, ((0, 0), (0, size)))
    starts, lags = np.ogrid[:size, :size]
    lagged = window_means(padded[starts, starts + lags], length)
    lagged[(starts + lags)[: len(lagged)] > size - length] = -np.inf
    return lagged


def best_repeat(matrix: Floats, length: int) -> Floats:
    """Bartsch and Wakefield's score for each start, under their two limits.

    A lag is at least a tenth of the track, and a start in the last quarter may be the fade-out.
    """
    size = len(matrix)
    scores = time_lag(matrix, length)[:, max(1, size // 10) :].max(axis=1, initial=-np.inf)
    scores[size * 3 // 4 + 1 :] = -np.inf
    return np.asarray(scores)


def enhance_paths(matrix: Floats, length: int, tempos: tuple[float, ...] = _TEMPOS) -> Floats:
    """Smooth along diagonals, forward and backward and at several tempos, and keep the best."""
    size = len(matrix)
    margin = int(length * max(tempos)) + 1
    padded = np.pad(matrix, margin)
    enhanced = np.full_like(matrix, -np.inf)
    for tempo in tempos:
        for direction in (1, -1):
            total = np.zeros_like(matrix)
            for step in range(length):
                row, column = margin + direction * step, margin + direction * round(step * tempo)
                total += padded[row : row + size, column : column + size]
            np.maximum(enhanced, total / length, out=enhanced)
    return enhanced


def threshold_paths(matrix: Floats) -> Floats:
    """Scale the best cells to between 0 and 1, and make the rest a penalty."""
    cut, top = np.quantile(matrix, 1 - _KEPT_SHARE), matrix.max()
    scaled = np.where(matrix >= cut, (matrix - cut) / max(top - cut, 1e-6), PENALTY)
    np.fill_diagonal(scaled, 1)
    return np.asarray(scaled, np.float32)
