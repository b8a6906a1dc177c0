"""From the windows' probabilities to a track's, on cases worked out by hand."""

import numpy as np
import pytest

from timbrel.analysis.instruments.scores import BUILT_IN, Pooling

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
