"""A playlist that leads gradually from one track to another."""

import numpy as np

from timbrel.core.samples import Floats
from timbrel.search.selection import Selection
from timbrel.search.spacing import crowding_cost
from timbrel.store.catalogue import Entry


def path_between(selection: Selection, first: Entry, last: Entry, length: int) -> list[Entry]:
    """The tracks nearest to evenly spaced points between two, in the order that they lie in."""
    selection.take(first)
    selection.take(last)
    start, end = selection.direction(first.vector), selection.direction(last.vector)
    shares = np.linspace(0, 1, length)[1:-1].tolist()
    # The middle chooses first, because tracks between the two are the scarcest.
    shares.sort(key=lambda share: abs(share - 0.5))
    steps = [entry for s in shares if (entry := _next(selection, (1 - s) * start + s * end))]
    steps.sort(key=lambda entry: float(selection.direction(entry.vector) @ (end - start)))
    order = [first, *steps, last]
    for at in range(1, len(order) - 2):  # Swapping neighbours hardly disturbs the course.
        before = [order[at - 1].track]
        if crowding_cost(order[at].track, before) > crowding_cost(order[at + 1].track, before):
            order[at], order[at + 1] = order[at + 1], order[at]
    return order


def _next(selection: Selection, toward: Floats) -> Entry | None:
    batches = selection.nearest(toward / np.float32(np.linalg.norm(toward) + 1e-9), 1)
    return next((entry for batch in batches for entry, _ in batch if selection.take(entry)), None)
