"""Running medians over a spectrogram, with mirrored edges as in `scipy.ndimage`."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.core.samples import Floats

_Four = tuple[float, float, float, float]
_Eight = tuple[float, float, float, float, float, float, float, float]

_LANES = 256


def running_median(values: Floats, size: int, *, axis: int) -> Floats:
    """The median of the `size` (odd) cells around each cell of a finite matrix, along `axis`."""
    half, length = size // 2, values.shape[axis]
    mirrored = _mirrored(length, half)
    if length <= 4 * half:
        medians = _inner_medians(values.take(mirrored, axis), size, axis)
        return medians.take(range(half, half + length), axis)
    # Only the edges are copied and mirrored: padding the whole would cost as much as the medians.
    medians = _inner_medians(values, size, axis)
    if half:
        edges = values.take(np.concatenate([mirrored[: 3 * half], mirrored[-3 * half :]]), axis)
        at_edges, whole = (
            m.swapaxes(0, axis) for m in (_inner_medians(edges, size, axis), medians)
        )
        whole[:half], whole[-half:] = at_edges[half : 2 * half], at_edges[-2 * half : -half]
    return medians


@lru_cache(maxsize=16)
def _mirrored(length: int, half: int) -> NDArray[np.int64]:
    return np.pad(np.arange(length), half, mode="symmetric")


def _inner_medians(values: Floats, size: int, axis: int) -> Floats:
    """Right wherever the window lies inside the matrix, and meaningless elsewhere."""
    # In the flattened matrix both directions are one problem: neighbours lie `step` apart.
    flat = np.ascontiguousarray(values, np.float32).ravel()
    step = values.shape[1] if axis == 0 else 1
    medians = np.empty_like(flat)
    inner = medians[size // 2 * step : flat.size - size // 2 * step]
    if size == 17:
        _median_of_seventeen(flat, step, inner)
    elif size == 9:
        _median_of_nine(flat, step, inner)
    else:
        _median_by_sorting(flat, step, size, inner)
    return medians.reshape(values.shape)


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
def _middle_two(a: _Eight, b: _Eight) -> tuple[float, float]:
    """Pairing one sorted run with the other's reverse parts the lower eight from the upper."""
    low, high = _ordered(a[0], b[7])
    low, high = max(low, min(a[1], b[6])), min(high, max(a[1], b[6]))
    low, high = max(low, min(a[2], b[5])), min(high, max(a[2], b[5]))
    low, high = max(low, min(a[3], b[4])), min(high, max(a[3], b[4]))
    low, high = max(low, min(a[4], b[3])), min(high, max(a[4], b[3]))
    low, high = max(low, min(a[5], b[2])), min(high, max(a[5], b[2]))
    low, high = max(low, min(a[6], b[1])), min(high, max(a[6], b[1]))
    low, high = max(low, min(a[7], b[0])), min(high, max(a[7], b[0]))
    return low, high


@compiled
def _median_of_seventeen(values: Floats, step: int, out: Floats) -> None:
    # Only minima and maxima, unsigned indices and local buffers: the compiler needs all three to
    # turn the inner loop into vector instructions.
    one = np.uint64(step)
    four = np.uint64(4 * step)
    buffer, next_buffer = np.empty(_LANES, np.float32), np.empty(_LANES, np.float32)
    # A window and the next share sixteen cells, so whole rows are filtered two at a time.
    paired = step >= _LANES // 2
    span = step if paired else len(out)
    for row in range(0, len(out), 2 * span):
        for first in range(row, row + span, _LANES):
            count = min(_LANES, row + span - first)
            has_next = paired and row + span < len(out)
            last = np.uint64(17 * step if has_next else 0)
            for lane in range(count):
                start = np.uint64(first) + np.uint64(lane)
                at = start + one
                a = _merged(_sorted_four(values, at, one), _sorted_four(values, at + four, one))
                at += four + four
                b = _merged(_sorted_four(values, at, one), _sorted_four(values, at + four, one))
                low, high = _middle_two(a, b)
                buffer[lane] = max(low, min(high, values[start]))
                next_buffer[lane] = max(low, min(high, values[start + last]))
            for lane in range(count):
                out[np.uint64(first) + np.uint64(lane)] = buffer[lane]
            for lane in range(count if has_next else 0):
                out[np.uint64(first) + np.uint64(lane) + one] = next_buffer[lane]


@compiled
def _median_of_nine(values: Floats, step: int, out: Floats) -> None:
    one = np.uint64(step)
    buffer = np.empty(_LANES, np.float32)
    for first in range(0, len(out), _LANES):
        count = min(_LANES, len(out) - first)
        for lane in range(count):
            at = np.uint64(first) + np.uint64(lane)
            a = _sorted_four(values, at + one, one)
            b = _sorted_four(values, at + np.uint64(5 * step), one)
            low = max(min(a[0], b[3]), min(a[1], b[2]), min(a[2], b[1]), min(a[3], b[0]))
            high = min(max(a[0], b[3]), max(a[1], b[2]), max(a[2], b[1]), max(a[3], b[0]))
            buffer[lane] = max(low, min(high, values[at]))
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
