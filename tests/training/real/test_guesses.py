from pathlib import Path

import numpy as np

from timbrel.core.instruments import INSTRUMENTS
from timbrel.training.real.guesses import (
    TEACHER_CLASSES,
    passage_labels,
    teacher_opinions,
    with_open_labels_filled,
)
from timbrel.training.real.sources import Source
from timbrel.training.real.syllabus import Syllabus, held_back
from timbrel.training.sounds.mixture import LABELS

UNLABELLED = 200  # Tracks of one passage each. After them come the four of a credited piece.
TRACKS = np.r_[np.arange(UNLABELLED), [UNLABELLED] * 4]
RISING = np.linspace(-9, -5, UNLABELLED)
NAN = np.nan
BAND = {"drums": [5] * len(TRACKS), "bass": [5] * len(TRACKS)}


def labels_given(network, teacher=(), plays=(), absent=("harpsichord",)):
    """By name. What is not given lies near -8, and a short list is of the last passages."""
    logits = np.random.default_rng(0).normal(-8, 0.1, (2, len(TRACKS), len(LABELS)))
    for table, given in zip(logits, (network, dict(teacher)), strict=True):
        for name, values in given.items():
            table[-len(values) :, LABELS.index(name)] = values
    sources = [Source(Path(str(n))) for n in range(UNLABELLED)]
    sources.append(Source(Path("credited"), plays=plays, absent=absent))
    labels = passage_labels(logits[0, :, : len(INSTRUMENTS)], logits[1], TRACKS, sources)
    return dict(zip(LABELS, labels.T, strict=True))


def test_the_top_of_the_ranking_is_a_yes_however_faint_and_the_next_are_left_open():
    faint = {"trumpet": [*RISING, -9, -9, -9, -9]}
    others = {name: [-10] * len(TRACKS) for name in ("trombone", "horn", "tuba")}
    labels = labels_given(faint | others | BAND, faint)["trumpet"][:UNLABELLED]
    np.testing.assert_array_equal(labels, [0] * 166 + [NAN] * 29 + [1] * 5)


def test_where_nothing_is_masked_the_top_rank_is_a_yes_only_if_it_is_heard():
    for top, expected in ((-5, NAN), (0, 1)):
        heard = {"flute": [*RISING[:-1], top, -9, -9, -9, -9]}
        np.testing.assert_equal(labels_given(heard, heard)["flute"][UNLABELLED - 1], expected)


def test_a_yes_needs_both_listeners():
    network, teacher = [*RISING, -9, -9, -9, -9], [*RISING[:-1], -9, -9, -9, -9, -9]
    labels = labels_given({"flute": network} | BAND, {"flute": teacher})["flute"]
    assert labels[UNLABELLED - 2] == 1 != labels[UNLABELLED - 1]


def test_a_piano_goes_by_its_odds_and_the_teacher_can_veto_it():
    labels = labels_given({"piano": [1, -1, -0.7]}, {"piano": [-1, -1, -11]})
    np.testing.assert_array_equal(labels["piano"][-3:], [1, NAN, 0])


def test_a_guess_is_left_open_beside_a_likelier_rival_unless_it_is_sure():
    heard = {"piano": [1, 1, 3], "harpsichord": [0, 4, 4]}
    labels = labels_given(heard, {"piano": [-1, -1, -1]})
    np.testing.assert_array_equal(labels["piano"][-3:], [1, NAN, 1])


def test_a_choir_goes_by_the_teacher_and_is_a_voice():
    labels = labels_given({}, {"choir": [-8, -5, -2]})
    np.testing.assert_array_equal(labels["choir"][-3:], [0, NAN, 1])
    np.testing.assert_array_equal(labels["voice"][-3:], [0, 0, 1])


def test_a_harp_is_never_guessed_to_be_there():
    sure = {"harp": [*RISING + 10, -9, -9, -9, -9]}
    assert not (labels_given(sure, sure)["harp"] == 1).any()


def test_credits_outrank_guesses_and_hold_where_the_instrument_stands_highest():
    heard = {"tuba": [-12, -10, -13, -9], "oboe": [5, 5, 5, 5]}
    labels = labels_given(heard, heard, plays=("tuba",), absent=("oboe",))
    np.testing.assert_array_equal(labels["tuba"][-4:], [NAN, 1, NAN, 1])
    np.testing.assert_array_equal(labels["oboe"][-4:], [0, 0, 0, 0])


def test_a_credited_family_goes_to_its_likeliest_member_and_rules_out_no_other():
    heard = {"horn": [-10, -13, -12, -9], "tuba": [0] * 4}
    heard |= {"trumpet": [-14] * 4, "trombone": [-14] * 4}
    labels = labels_given(heard, heard, plays=("brass",), absent=("tuba",))
    np.testing.assert_array_equal(labels["horn"][-4:] == 1, [True, False, False, True])
    assert np.isnan(labels["trumpet"][-4:]).all()
    assert not labels["tuba"][-4:].any()


def test_open_instruments_get_a_little_less_than_their_odds_and_decided_ones_stay():
    labels = np.array([[1, 0, NAN, NAN, *[0] * (len(LABELS) - 5), NAN]], np.float32)
    logits = np.array([[-9, 9, 0, -3, *[0] * (len(INSTRUMENTS) - 4)]], np.float32)
    [filled] = with_open_labels_filled(labels, logits)
    assert filled[:2].tolist() == [1, 0]
    assert 0.4 < filled[2] < 0.5
    assert 0.02 < filled[3] < 0.05
    assert np.isnan(filled[-1])  # The network gives no logit for a choir here.


def test_the_teachers_surest_class_speaks_for_an_instrument():
    classes = sorted({name for names in TEACHER_CLASSES.values() for name in names})
    logits = np.full((1, len(classes)), -8, np.float32)
    logits[0, [classes.index("Choir"), classes.index("Opera")]] = -1, -3
    assert teacher_opinions(logits, classes)[0].tolist() == [-1, *[-8] * 28, -1]


def test_a_third_of_each_instruments_pieces_is_held_back_and_never_drawn():
    names = ["tuba", "piano", "piano"] * 3
    sources = [
        Source(Path(str(n)), plays=(name,), absent=("harp",)) for n, name in enumerate(names)
    ]
    sources.append(Source(Path("unlabelled")))
    unheard = held_back(sources)
    assert sorted(source.plays[0] for source in unheard) == ["piano", "piano", "tuba"]
    syllabus = Syllabus.of(np.zeros((10, len(LABELS))), np.arange(10), sources, unheard)
    expected = [0 if source in unheard else 1 / 6 for source in sources[:9]]
    np.testing.assert_allclose(syllabus.credited_chances, [*expected, 0])
    np.testing.assert_allclose(syllabus.other_chances, [0] * 9 + [1])
