"""Which real passages the network is shown, how often, and with what labels."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from timbrel.core.instruments import FAMILIES
from timbrel.core.samples import Floats
from timbrel.training.real.sources import Source
from timbrel.training.sounds.composing.arrangement import ORCHESTRAL
from timbrel.training.sounds.mixture import LABELS

_IS_SCARCE = np.isin(LABELS, (*ORCHESTRAL, *FAMILIES["guitar"], "choir"))
_HELD_BACK_EVERY = 3


@dataclass(frozen=True)
class Syllabus:
    """A row for each passage."""

    labels: Floats  # 1, 0, a probability, or NaN where nobody knows.
    # The chance of each being drawn: among the credited passages, and among the others.
    credited_chances: NDArray[np.float64]
    other_chances: NDArray[np.float64]

    @classmethod
    def of(
        cls,
        labels: Floats,
        tracks: NDArray[np.int32],
        sources: Sequence[Source],
        held_back: Collection[Source] = (),
    ) -> "Syllabus":
        is_credited = np.array([source.is_credited for source in sources])[tracks]
        is_shown = np.array([source not in held_back for source in sources])[tracks]
        odds = is_shown * (1.0 + np.minimum((labels[:, _IS_SCARCE] == 1).sum(axis=1), 2))
        credited, others = odds * is_credited, odds * ~is_credited
        return cls(labels, credited / credited.sum(), others / others.sum())


def held_back(sources: Sequence[Source]) -> list[Source]:
    """The credited pieces that the first round never hears, so that its answers to them are honest.

    In the order of their rarest names, so that each instrument is among them in its share.
    """
    credited = [source for source in sources if source.is_credited]
    names = [name for source in credited for name in source.plays]

    def rarest_first(source: Source) -> list[tuple[int, str]]:
        return sorted((names.count(name), name) for name in source.plays)

    return sorted(credited, key=rarest_first)[1::_HELD_BACK_EVERY]
