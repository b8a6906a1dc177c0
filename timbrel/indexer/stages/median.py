"""Running medians over a spectrogram, with mirrored edges as in `scipy.ndimage`."""

import numpy as np

from timbrel.analysis import Floats
from timbrel.indexer.stages.compiled import compiled

_Four = tuple[float, float, float, float]
_Eight = tuple[float, float, float, float, float, float, float, float]

_NETWORK_SIZE = 17
_LANES = 256


def running_median(values: Floats, size: int, *, axis: int) -> Floats:
    """The median of the `size` (odd) cells around each cell of a finite matrix, along `axis`."""
    rows, columns = values.shape
    padding = [(0, 0), (0, 0)]
    padding[axis] = (size // 2, size // 2)
    padded = np.ascontiguousarray(np.pad(values, padding, mode="symmetric"), np.float32)
    # In the flattened matrix both directions are one problem: neighbours lie `step` apart.
    width = padded.shape[1]
    step = width if axis == 0 else 1
    medians = np.empty(rows * width, np.float32)
    cells = medians[: padded.size - (size - 1) * step]
    if size == _NETWORK_SIZE:
        _median_by_network(padded.ravel(), step, cells)
    else:
        _median_by_sorting(padded.ravel(), step, size, cells)
    return medians.reshape(rows, width)[:, :columns]


@compiled
def _ordered(a: float, b: float) -> tuple[float, float]:
    return min(a, b), max(a, b)


@compiled
def _sorted_four(values: Floats, at: np.uint64, step: np.uint64) -> _Four:
    a, b = _ordered(values[at], values[at + step])
    c, d = _ordered(values[at + step + step], values[at + step + step + step])
    a, c = _ordered(a, c)
    b, d = _ordered(b, d)
    b, c = _ordered(b, c)
    return a, b, c, d


@compiled
def _merged(left: _Four, right: _Four) -> _Eight:
    """Batcher's odd-even merge."""
    a, e = _ordered(left[0], right[0])
    b, f = _ordered(left[1], right[1])
    c, g = _ordered(left[2], right[2])
    d, h = _ordered(left[3], right[3])
    c, e = _ordered(c, e)
    d, f = _ordered(d, f)
    b, c = _ordered(b, c)
    d, e = _ordered(d, e)
    f, g = _ordered(f, g)
    return a, b, c, d, e, f, g, h


@compiled
def _median_by_network(values: Floats, step: int, out: Floats) -> None:
    # Only minima and maxima, unsigned indices and a local buffer: the compiler needs all three to
    # turn the inner loop into vector instructions.
    one = np.uint64(step)
    four = np.uint64(4 * step)
    buffer = np.empty(_LANES, np.float32)
    for first in range(0, len(out), _LANES):
        count = min(_LANES, len(out) - first)
        for lane in range(count):
            at = np.uint64(first) + np.uint64(lane)
            a = _merged(_sorted_four(values, at, one), _sorted_four(values, at + four, one))
            at += four + four
            b = _merged(_sorted_four(values, at, one), _sorted_four(values, at + four, one))
            # Pairing one run with the other's reverse parts the lower eight from the upper eight.
            low, high = _ordered(a[0], b[7])
            low, high = max(low, min(a[1], b[6])), min(high, max(a[1], b[6]))
            low, high = max(low, min(a[2], b[5])), min(high, max(a[2], b[5]))
            low, high = max(low, min(a[3], b[4])), min(high, max(a[3], b[4]))
            low, high = max(low, min(a[4], b[3])), min(high, max(a[4], b[3]))
            low, high = max(low, min(a[5], b[2])), min(high, max(a[5], b[2]))
            low, high = max(low, min(a[6], b[1])), min(high, max(a[6], b[1]))
            low, high = max(low, min(a[7], b[0])), min(high, max(a[7], b[0]))
            buffer[lane] = max(low, min(high, values[at + four + four]))
        for lane in range(count):
            out[np.uint64(first) + np.uint64(lane)] = buffer[lane]


@compiled
def _median_by_sorting(values: Floats, step: int, size: int, out: Floats) -> None:
    # Each pass of a bubble sort sinks one largest value, across many lanes at once.
    window = np.empty((size, _LANES), np.float32)
    for first in range(0, len(out), _LANES):
        count = min(_LANES, len(out) - first)
        for row in range(size):
            for lane in range(count):
                window[row, lane] = values[np.uint64(first + row * step + lane)]
        for last in range(size - 1, size // 2 - 1, -1):
            for row in range(last):
                upper, lower = window[row], window[row + 1]
                for lane in range(count):
                    upper[lane], lower[lane] = _ordered(upper[lane], lower[lane])
        for lane in range(count):
            out[first + lane] = window[size // 2, lane]
