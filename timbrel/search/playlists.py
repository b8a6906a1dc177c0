"""Playlists: a radio from one track, or a gradual path between two."""

import numpy as np

from timbrel.core.samples import Floats
from timbrel.search.selection import Selection
from timbrel.store.catalogue import Entry


def radio(selection: Selection, seed: Entry, length: int) -> list[Entry]:
    """Each track is near the last one, and near the first, so that the list does not drift off."""
    selection.take(seed)
    chosen = [seed]
    while len(chosen) < length:
        between = selection.direction(seed.vector) + selection.direction(chosen[-1].vector)
        if (entry := _next(selection, between)) is None:
            break
        chosen.append(entry)
    return chosen


def path(selection: Selection, first: Entry, last: Entry, length: int) -> list[Entry]:
    """The tracks nearest to evenly spaced points between two, in the order that they lie in."""
    selection.take(first)
    selection.take(last)
    start, end = selection.direction(first.vector), selection.direction(last.vector)
    shares = np.linspace(0, 1, length)[1:-1].tolist()
    # The middle chooses first, because tracks between the two are the scarcest.
    shares.sort(key=lambda share: abs(share - 0.5))
    steps = [entry for s in shares if (entry := _next(selection, (1 - s) * start + s * end))]
    steps.sort(key=lambda entry: float(selection.direction(entry.vector) @ (end - start)))
    return [first, *steps, last]


def _next(selection: Selection, toward: Floats) -> Entry | None:
    batches = selection.nearest(toward / np.float32(np.linalg.norm(toward) + 1e-9), 1)
    return next((entry for batch in batches for entry, _ in batch if selection.take(entry)), None)
