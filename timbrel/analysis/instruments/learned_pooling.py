"""From windows to a track, by a regression that was fitted to real productions.

In a band an instrument is masked most of the time, so its clearest passage says more than its
mean. In a solo or a duet nothing is masked, and a name that comes and goes is a confusion.
"""

from dataclasses import dataclass

import numpy as np

from timbrel.analysis.instruments.scores import BUILT_IN, Pooling, audible, sigmoid, sounding
from timbrel.analysis.outline import window_means
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.core.samples import Floats

_PASSAGE_WINDOWS = 3  # 9 s
_LEAST_DOUBT = 0.003  # Keeps the log-odds finite.
_MEMBERS = [[INSTRUMENTS.index(name) for name in members] for members in FAMILIES.values()]
_IS_BLOWN = np.isin(INSTRUMENTS, FAMILIES["brass"] + FAMILIES["woodwind"])


@dataclass(frozen=True)
class LearnedPooling:
    weights: dict[str, float]  # By the name of the sign.
    # Up to so few instruments the whole track counts, and from so many on the regression.
    few_instruments: float
    many_instruments: float
    leader_odds: float = 2.0  # See `Pooling`.

    def track_scores(self, probabilities: Floats, weights: Floats) -> Floats:
        signs = pooling_signs(probabilities, weights)
        terms = [weight * signs[name] for name, weight in self.weights.items()]
        in_a_band = sigmoid(np.sum(terms, axis=0))
        instruments = np.average(probabilities[:, :BUILT_IN], axis=0, weights=weights).sum()
        share = float(np.interp(instruments, (self.few_instruments, self.many_instruments), (0, 1)))
        whole_track = Pooling(usual_share=1.0, solo_power=4.0, leader_odds=self.leader_odds)
        return share * in_a_band + (1 - share) * whole_track.track_scores(probabilities, weights)


def pooling_signs(probabilities: Floats, weights: Floats) -> dict[str, Floats]:
    """For each instrument, what speaks for its playing in the track."""
    heard = audible(probabilities, weights)
    peak = window_means(heard, min(_PASSAGE_WINDOWS, len(heard))).max(axis=0).clip(0, 1)
    relative, is_blown = np.zeros_like(peak), np.zeros_like(peak)
    for members in _MEMBERS:
        for member in members:
            relative[member] = max(peak[other] for other in members if other != member)
    is_blown[:BUILT_IN] = _IS_BLOWN
    return {
        "peak": np.log((peak + _LEAST_DOUBT) / (1 - peak + _LEAST_DOUBT)),
        # The best of many passages is more often a mistake.
        "length": np.full_like(peak, np.log(sounding(weights))),
        "surest relative": relative,
        "is blown": is_blown,
    }
