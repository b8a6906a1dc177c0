from types import SimpleNamespace

import numpy as np
import pytest

from timbrel.training.calibration import fitted_fusion


def test_the_fusion_finds_the_true_odds_and_leaves_alone_an_instrument_that_never_played():
    random = np.random.default_rng(0)
    logits = random.normal(0, 2, (3000, 1, 2))
    made = [SimpleNamespace(outputs={"logits": row}, signature_logits=0 * row) for row in logits]
    labels = (random.logistic(size=(3000, 2)) < 0.5 * logits[:, 0] - 1) * [1.0, 0.0]
    fusion = fitted_fusion((np.eye(2), np.zeros(2)), made, labels)
    assert fusion.embedding_weights == pytest.approx(np.diag([0.5, 1]), abs=0.1)
    assert fusion.bias == pytest.approx([-1, 0], abs=0.1)
