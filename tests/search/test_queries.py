import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.kit import PIECES, RATE, music, names, titles, write
from timbrel import Filter, Match, TimbrelError
from timbrel.audio.decode import read_mono
from timbrel.audio.encode import Encoding
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.search.ranking.matches import compared


@pytest.mark.parametrize(
    ("query", "nearest"),
    [
        ("gravel", "Basement Door"),
        ("winter", "Wide Valley"),
        ("harbour", "Paper Boats"),
        ("corner", "Late Tram"),
    ],
)
def test_the_like_ensemble_comes_first_and_the_query_never(demo, query, nearest):
    matches = demo.search(query, 99)
    assert titles(matches)[0] == nearest
    assert len(matches) == 11
    assert demo.track(query) not in [match.track for match in matches]
    assert all(1 >= a.score >= b.score >= 0 for a, b in pairwise(matches))


def test_instruments_are_named(demo):
    played = {
        "gravel": "distorted-guitar",
        "rain": "piano",
        "paper": "acoustic-guitar",
        "town": "trumpet",
    }
    for words, instrument in played.items():
        scores = demo.track(words).instruments
        assert tuple(scores) == INSTRUMENTS
        assert scores[instrument] > 0.5 > scores["voice"]


def test_a_solo_in_one_verse_is_found_and_shown(library, tmp_path):
    audio = np.concatenate([*[music(8, 55, 0)] * 2, music(4, 18), *[music(8, 55, 0)] * 2])
    library.index(write(tmp_path / "solo.flac", audio))
    [match] = library.search(where=Filter(with_instruments=["bowed"]))
    course = np.max(
        [library.timeline(match.track).instruments[name] for name in FAMILIES["bowed"]], axis=0
    )
    assert course[len(course) // 2] > 0.5 > max(*course[:5], *course[-5:])


def test_a_match_says_what_it_shares_and_what_differs(demo):
    def present(track):
        return {name for name, score in track.instruments.items() if score >= 0.5}

    def only_in(one, other):
        return {n for n in INSTRUMENTS if one.instruments[n] >= 0.7 and other.instruments[n] < 0.2}

    query = demo.track("tram")
    matches = demo.search("tram")
    assert len(matches) == 10
    for match in matches:
        assert list(map(set, (match.shared, match.added, match.lacking))) == [
            present(match.track) & present(query),
            only_in(match.track, query),
            only_in(query, match.track),
        ]


@pytest.mark.parametrize(
    ("example", "found", "reasons"),
    [
        (0.95, 0.05, ((), (), ("cello",))),
        (0.95, 0.3, ((), (), ())),
        (0.55, 0.05, ((), (), ())),
        (0.3, 0.95, ((), (), ())),
        (0.05, 0.95, ((), ("cello",), ())),
        (0.55, 0.55, (("cello",), (), ())),
    ],
)
def test_no_difference_is_claimed_where_either_track_is_unsure(demo, example, found, reasons):
    track = replace(demo.track("tram"), instruments={"cello": found})
    match = Match(track=track, score=0.5, **compared(track.instruments, {"cello": example}))
    assert (match.shared, match.added, match.lacking) == reasons


def test_a_library_of_two_works(library, folder):
    library.index([folder / "rock.flac", folder / "piano.flac"])
    assert names(library.search("rock")) == ["piano"]


def test_another_encoding_finds_the_original_first(demo, tmp_path):
    for piece in PIECES[::4]:
        audio = np.concatenate([np.zeros(10 * RATE), read_mono(piece, rate=RATE) / 4])
        copy = write(
            tmp_path / "copy.mp3",
            audio,
            encoding=Encoding("mp3", "libmp3lame", "fltp", 96_000, 48_000),
        )
        [match] = demo.search(copy, 1)
        assert (match.track.path, match.score) == (piece, 1)


def test_copies_show_once_but_pieces_that_sound_alike_stay_apart(library, folder):
    write(folder / "rock-mp3.mp3", music(0))
    shutil.copy(folder / "rock.flac", folder / "rock-copy.flac")
    write(folder / "same-band.flac", music(0, start=17.0))
    library.index(folder)
    found = names(library.search("piano"))
    assert sorted(name[:4] for name in found) == ["rock", "same", "stri"]
    assert len(library.search("piano", duplicates=True)) == 5
    assert names(library.search(folder / "rock.flac"))[0] == "same-band"


def test_another_arrangement_of_a_piece_is_no_copy(library, folder):
    hits = np.random.default_rng(0).normal(0, 0.1, 6 * RATE) * (np.arange(6 * RATE) % 9000 < 900)
    write(folder / "strings-with-drums.flac", music(4) + hits)
    library.index(folder)
    assert len(library.search("rock")) == 3


def test_several_examples_a_folder_and_unlike(demo, tmp_path):
    assert set(titles(demo.search(["gravel", "winter"], 3))) >= {"Basement Door", "Wide Valley"}
    write(tmp_path / "a" / "brass.flac", music(7, 15.0))
    (tmp_path / "a" / "bad.mp3").touch()
    assert titles(demo.search(tmp_path / "a", 1)) == ["Town Square"]
    plain, steered = (titles(demo.search("tram", 11, unlike=unlike)) for unlike in ((), "gravel"))
    plain.remove("Gravel Road")
    assert "Gravel Road" not in steered
    assert steered.index("Basement Door") > plain.index("Basement Door")


def test_a_passage_is_heard_alone(demo_copy, tmp_path):
    medley = write(tmp_path / "medley.flac", np.concatenate([music(0, 12.0), music(8, 12.0)]))
    demo_copy.index(medley)
    assert titles(demo_copy.search("medley", 1, end=12)) == ["Gravel Road"]
    assert titles(demo_copy.search(medley, 1, start=12, end=99)) == ["Rain on Glass"]
    for bad in ({"start": 50}, {"start": 5, "end": 2}):
        with pytest.raises(TimbrelError, match="passage"):
            demo_copy.search("medley", **bad)


def test_focus_hears_only_one_part(library, tmp_path):
    time = np.arange(8 * RATE) / RATE
    hats = np.diff(np.random.default_rng(0).normal(0, 0.3, len(time) + 1)) * np.exp(
        -(time % 0.25) * 60
    )
    kicks = np.sin(2 * np.pi * 60 * time) * np.exp(-(time % 0.5) * 25)
    for name, number, drums in (
        ("query", 4, 1),
        ("same-tune", 4, 0),
        ("same-drums", 7, 1),
        ("neither", 7, 0),
    ):
        mix = music(number, 8.0) + drums * (hats + kicks)
        write(tmp_path / "music" / f"{name}.flac", mix / 3)
    library.index(tmp_path / "music")
    assert names(library.search("query", 1, focus="harmonic")) == ["same-tune"]
    assert names(library.search("query", 1, focus="percussive")) == ["same-drums"]


@pytest.mark.parametrize(
    ("where", "fits"),
    [
        (Filter(without_instruments=["drums"]), lambda t: t.instruments["drums"] < 0.5),
        (
            Filter(with_instruments=["Bowed"]),
            lambda t: np.prod(sorted(1 - t.instruments[n] for n in FAMILIES["bowed"])[:2]) <= 0.5,
        ),
        (
            Filter(genre="CLASS", artist="quart"),
            lambda t: t.genre == "Classical" and "Quartet" in t.artist,
        ),
        (Filter(min_duration=60, max_duration=63), lambda t: 60 <= t.duration <= 63),
    ],
)
def test_filters_act_inside_the_search(demo, where, fits):
    expected = [match.track for match in demo.search("gravel", 99) if fits(match.track)]
    assert len(expected) >= 2
    assert [match.track for match in demo.search("gravel", 2, where=where)] == expected[:2]
    assert demo.tracks(where) == list(filter(fits, demo.tracks()))


def test_instruments_alone_rank_by_certainty(demo):
    matches = demo.search(
        where=Filter(with_instruments=["acoustic guitar"], without_instruments=["bass"])
    )
    assert titles(matches)[0] == "Paper Boats"
    assert matches[0].shared == ("acoustic-guitar",)


@pytest.mark.parametrize(
    ("wrong", "right"), [("chello", "cello"), ("vocls", "voice"), ("saxx", "saxophone")]
)
def test_a_misspelt_instrument_gets_a_suggestion(demo, wrong, right):
    with pytest.raises(TimbrelError, match=f"did you mean {right}"):
        demo.search(where=Filter(with_instruments=[wrong]))


@pytest.mark.parametrize(
    "words", ['"', "a OR b", "title:*", "'; DROP TABLE tracks; --", "%", "\0", "\udce9"]
)
def test_words_are_never_query_syntax(demo, words):
    assert demo.tracks(Filter(words=words)) == []


def test_a_radio_has_no_repeats_and_a_path_is_gradual(demo):
    radio = demo.playlist("gravel", 99)
    assert (titles(radio)[:2], len(set(radio))) == (["Gravel Road", "Basement Door"], 12)
    path = titles(demo.playlist("gravel", 5, to="winter"))
    assert (path[:2], path[-2:], len(set(path))) == (
        ["Gravel Road", "Basement Door"],
        ["Wide Valley", "Winter Letter"],
        5,
    )
