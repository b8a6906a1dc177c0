"""Turning the network's answers into true probabilities: for a window, and then for a track."""

import logging
from collections.abc import Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression

from timbrel.analysis.instruments.learned_pooling import LearnedPooling
from timbrel.analysis.instruments.scores import Fusion
from timbrel.analysis.single_pass import Findings
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.samples import Floats

log = logging.getLogger(__name__)

# The weights are those of a regression on credited pieces that were new to its network, which was
# that of the advising model. A network that has learned from its answers is as sure as it is.
# The rest gave the held-out players their best F at a precision of 0.8.
POOLING = LearnedPooling(
    {"peak": 1.131, "length": -0.296, "surest relative": 0.833, "is blown": 0.63},
    few_instruments=2.0,
    many_instruments=3.0,
    leader_odds=3.0,
)


def fitted_fusion(
    output_layer: tuple[Floats, Floats], made: Sequence[Findings], labels: Floats
) -> Fusion:
    """Platt scaling of the network's logit and the signature's, for each instrument."""
    logits = np.array([measured.outputs["logits"][0] for measured in made])
    signatures = np.array([measured.signature_logits[0] for measured in made])
    fits = []
    for n, truth in enumerate(labels.T):
        known = ~np.isnan(truth)
        if len(np.unique(truth[known])) < 2:
            log.warning("Too few mixtures to calibrate %s: it keeps its logit", INSTRUMENTS[n])
            fits.append([1.0, 0.0, 0.0])
            continue
        inputs = np.column_stack([logits[known, n], signatures[known, n]])
        fit = LogisticRegression().fit(inputs, truth[known])
        if fit.coef_[0, 1] < 0:  # A signature cannot speak against its instrument: that is noise.
            fit.fit(inputs * [1, 0], truth[known])
        fits.append([*fit.coef_[0], fit.intercept_[0]])
    scale, signature_weights, offset = np.array(fits, np.float32).T
    weights, bias = output_layer
    return Fusion(weights * scale, signature_weights, bias * scale + offset)
