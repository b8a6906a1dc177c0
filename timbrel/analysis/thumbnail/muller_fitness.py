"""Path families and the fitness of a segment (Müller, Grosche and Jiang, 2011).

Paths take the steps (1, 1), (1, 2) and (2, 1). Each starts in the segment's first column and ends
in its last, and no two share a row.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.core.samples import Floats

Cells = NDArray[np.int64]

_LANES = 16
_NO_PATH = np.float32(-1e9)


def optimal_path_family(
    matrix: Floats, start: int, length: int
) -> tuple[float, list[list[tuple[int, int]]]]:
    """The best score of a family over a segment, and its paths as lists of (row, column)."""
    matrix = _padded(matrix)
    table, between, cells = _workspace(len(matrix), length)
    score = _accumulate(matrix, start, length, table, between)
    count, _ = _trace(length, table, between, cells)
    paths: list[list[tuple[int, int]]] = []
    for row, column in cells[:count][::-1].tolist():
        if column == 0:
            paths.append([])
        paths[-1].append((row, start + column))
    return float(score), paths


def fitness(matrix: Floats, lengths: Sequence[int]) -> Floats:
    """The fitness of every segment of these lengths, shaped (lengths, starts); 0 past the end."""
    matrix = _padded(matrix)
    result = np.zeros((len(lengths), len(matrix)), np.float32)
    for length, row in zip(lengths, result, strict=True):
        _fitness(matrix, length, *_workspace(len(matrix), length), row)
    return result


def _padded(matrix: Floats) -> Floats:
    return np.pad(np.ascontiguousarray(matrix, np.float32), ((0, 0), (0, _LANES)))


def _workspace(size: int, length: int) -> tuple[Floats, Floats, Cells]:
    # Two rows and a column of padding spare the inner loop any test for the edges.
    table = np.full((size + 2, length + 1 + _LANES), _NO_PATH)
    return table, np.zeros(size + 1, np.float32), np.empty((size, 2), np.int64)


@compiled
def _accumulate(matrix: Floats, start: int, length: int, table: Floats, between: Floats) -> float:
    """`between[n]` becomes the best score of whole paths in the rows before n."""
    # Running on to a whole number of vectors is quicker, and later columns change no earlier one.
    rounded = (length + _LANES - 2) // _LANES * _LANES
    for n in range(len(matrix)):
        cells, slow, above = matrix[n, start + 1 :], table[n, 1:], table[n + 1]
        here = table[n + 2, 2:]
        for m in range(rounded):
            here[m] = cells[m] + max(above[m], above[m + 1], slow[m])
        table[n + 2, 1] = between[n] + matrix[n, start]
        between[n + 1] = max(between[n], table[n + 2, length])
    return float(between[len(matrix)])


@compiled
def _trace(length: int, table: Floats, between: Floats, cells: Cells) -> tuple[int, int]:
    """Write the family's cells, last first. Returns their number and the rows that they span."""
    count = covered = 0
    n = len(between) - 2
    while n >= 0:
        if between[n + 1] > between[n]:
            last, m = n, length - 1
            while True:
                cells[count, 0], cells[count, 1] = n, m
                count += 1
                if m == 0:
                    break
                straight, slow, fast = table[n + 1, m], table[n, m], table[n + 1, m - 1]
                if straight >= slow and straight >= fast:
                    n, m = n - 1, m - 1
                elif slow >= fast:
                    n, m = n - 2, m - 1
                else:
                    n, m = n - 1, m - 2
            covered += last - n + 1
        n -= 1
    return count, covered


@compiled
def _fitness(
    matrix: Floats, length: int, table: Floats, between: Floats, cells: Cells, out: Floats
) -> None:
    size = len(matrix)
    for start in range(size - length + 1):
        score = _accumulate(matrix, start, length, table, between)
        count, covered = _trace(length, table, between, cells)
        # The segment always explains itself, which earns it nothing.
        precision, coverage = (score - length) / max(count, 1), (covered - length) / size
        if precision > 0 and coverage > 0:
            out[start] = 2 * precision * coverage / (precision + coverage)
