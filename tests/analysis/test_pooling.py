"""From the windows' probabilities to a track's, on cases worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from timbrel.analysis.instruments.learned_pooling import LearnedPooling
from timbrel.analysis.instruments.scores import BUILT_IN, Pooling
from timbrel.core.instruments import INSTRUMENTS

POOLING = Pooling(0.5, 3, 4.0, few_instruments=2, many_instruments=3, leader_odds=2)
COMING_AND_GOING = [0.7, 0.1] * 5


def pooled(*courses, taught=0.0):
    windows = np.zeros((10, BUILT_IN + 1), np.float32)
    windows[:, -1] = taught
    for column, course in enumerate(courses):
        windows[:, column] = course
    return POOLING.track_scores(windows, np.ones(10, np.float32))


def test_a_name_that_comes_and_goes_counts_in_a_band_and_not_beside_a_soloist():
    assert pooled(COMING_AND_GOING, 0.9, 0.9, 0.9)[0] == pytest.approx(0.7)
    assert pooled(COMING_AND_GOING, 0.9)[0] == pytest.approx(0.4)


def test_only_the_likeliest_instrument_has_its_odds_doubled():
    assert pooled(0.4, 0.3)[:3] == pytest.approx([4 / 7, 0.3, 0])


def test_a_taught_instrument_changes_no_other_score():
    courses = COMING_AND_GOING, 0.8, 0.7
    assert np.array_equal(pooled(*courses, taught=0.99)[:-1], pooled(*courses)[:-1])


LEARNED = LearnedPooling({"peak": 1, "length": -0.5, "surest relative": 2, "is blown": 0.25}, 2, 3)
TRUMPET, TUBA = INSTRUMENTS.index("trumpet"), INSTRUMENTS.index("tuba")


def learned(backing, taught=0.0):
    """A trumpet is heard for three windows of twenty, beside so many sure instruments."""
    windows = np.zeros((20, BUILT_IN + 1), np.float32)
    windows[:, :backing], windows[8:11, TRUMPET], windows[:, -1] = 1, 0.8, taught
    return LEARNED.track_scores(windows, np.ones(20, np.float32))


def test_in_a_band_one_clear_passage_names_an_instrument_and_speaks_for_its_relatives():
    logits = {
        TRUMPET: np.log(0.803 / 0.203) - 0.5 * np.log(20) + 0.25,
        TUBA: np.log(0.003 / 1.003) - 0.5 * np.log(20) + 2 * 0.8 + 0.25,
    }
    for column, logit in logits.items():
        assert learned(3)[column] == pytest.approx(1 / (1 + np.exp(-logit)), rel=1e-3)
    assert learned(3)[TRUMPET] > 0.5


def test_beside_a_soloist_the_same_passage_counts_only_by_its_length():
    assert learned(1)[TRUMPET] == pytest.approx(0.8 * 3 / 20)


def test_a_model_says_how_far_the_odds_of_a_lone_instrument_are_raised():
    windows = np.zeros((20, BUILT_IN), np.float32)
    windows[:, TRUMPET] = 0.25
    for pooling, expected in ((LEARNED, 2 / 5), (replace(LEARNED, leader_odds=3), 3 / 6)):
        scores = pooling.track_scores(windows, np.ones(20, np.float32))
        assert scores[TRUMPET] == pytest.approx(expected)


def test_a_taught_instrument_changes_no_learned_score():
    assert np.array_equal(learned(2, taught=0.99)[:-1], learned(2)[:-1])
