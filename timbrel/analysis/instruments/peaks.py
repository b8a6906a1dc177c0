"""Spectral peaks and the fundamental (Donnelly and Sheppard, 2014, equations 1 to 3)."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.core.samples import Floats

MAX_RATIO = 64

# The paper counts in bins of 0.5 Hz. Given in hertz, its widths carry over to short frames.
_ENVELOPE_HERTZ = 128.0
_NEIGHBOURHOOD_HERTZ = 16.0
_LOWEST_HERTZ = 20.0
_FLATNESS = 0.5  # c
_HEIGHT = 4.0  # b
_WEAKEST_FUNDAMENTAL = 0.13  # Of the strongest peak.


def threshold(magnitudes: Floats, bin_hertz: float, height: float = _HEIGHT) -> Floats:
    """The frequency-dependent threshold of one linear magnitude spectrum."""
    half = max(1, round(_ENVELOPE_HERTZ / bin_hertz / 2))
    envelope = np.convolve(magnitudes, _smoothing(2 * half + 1))[half:-half]
    return np.asarray(height * magnitudes.mean() ** (1 - _FLATNESS) * envelope**_FLATNESS)


@cache
def _smoothing(size: int) -> Floats:
    window = np.hamming(size).astype(np.float32)
    return np.asarray(window / window.sum())


def find_peaks(magnitudes: Floats, bin_hertz: float, height: float = _HEIGHT) -> Floats:
    """The positions, in bins and rising, of the peaks that stand above the threshold."""
    reach = max(1, round(_NEIGHBOURHOOD_HERTZ / bin_hertz))
    above = np.flatnonzero(magnitudes > threshold(magnitudes, bin_hertz, height))
    positions = np.empty(len(above), np.float32)
    count = _keep_maxima(magnitudes, above, max(1, _LOWEST_HERTZ / bin_hertz), reach, positions)
    return positions[:count]


def note_peaks(magnitudes: Floats, bin_hertz: float, height: float = _HEIGHT) -> Floats:
    """The peaks of a single note, from its fundamental up.

    The paper takes the lowest peak, which in most recordings is rumble. Weak ones are passed over.
    """
    peaks = find_peaks(magnitudes, bin_hertz, height)
    levels = magnitudes[peaks.round().astype(int)]
    return peaks[np.maximum.accumulate(levels >= _WEAKEST_FUNDAMENTAL * levels.max(initial=0))]


def peak_ratios(peaks: Floats) -> Floats:
    """Each peak's ratio to the fundamental, up to MAX_RATIO."""
    ratios = peaks[1:] / peaks[:1]
    return np.asarray(ratios[ratios <= MAX_RATIO])


@compiled
def _keep_maxima(
    magnitudes: Floats, candidates: NDArray[np.intp], lowest: float, reach: int, out: Floats
) -> int:
    count = 0
    for at in candidates:
        is_peak = lowest <= at < len(magnitudes) - 1
        for other in range(max(0, at - reach), min(len(magnitudes), at + reach + 1)):
            is_peak = is_peak and (other == at or magnitudes[other] < magnitudes[at])
        if is_peak:
            # A parabola through three bins: an error in the fundamental grows with each harmonic.
            left = np.log(magnitudes[at - 1] / magnitudes[at] + 1e-6) - 2e-6
            right = np.log(magnitudes[at + 1] / magnitudes[at] + 1e-6) - 2e-6
            out[count] = at + 0.5 * (left - right) / (left + right)
            count += 1
    return count
