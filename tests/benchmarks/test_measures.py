from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import ndcg_score

from benchmarks.measures import ndcg, rank_score
from benchmarks.sets import Clip

RANDOM = np.random.default_rng(0)
LABELS = RANDOM.random((30, 40)) < 0.4
CLIPS = [
    Clip(Path(), str(n // 2), list(map(str, np.flatnonzero(row)))) for n, row in enumerate(LABELS)
]
TRUTH = LABELS @ LABELS.T.astype(float) / np.sqrt(np.outer(LABELS.sum(1), LABELS.sum(1)))


def test_ndcg_agrees_with_scikit_learn_and_leaves_out_the_querys_piece():
    guesses = RANDOM.random((30, 30))
    others = np.arange(30)[:, None] // 2 != np.arange(30) // 2
    expected = ndcg_score(TRUTH[others].reshape(30, 28), guesses[others].reshape(30, 28), k=10)
    assert ndcg(guesses, CLIPS) == pytest.approx(expected)


def test_the_rank_score_is_one_for_the_truth_and_near_zero_for_its_reverse():
    assert rank_score(TRUTH, CLIPS) == pytest.approx(1, abs=0.01)
    assert rank_score(-TRUTH, CLIPS) < 0.001
