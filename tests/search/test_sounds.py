"""Styles and moods in a library. tests/core has the reader's own tests."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import mutagen
import numpy as np
import pytest

from tests.kit import PIECES, run, tagged, titles
from tests.store.made_tracks import add_tracks
from tests.store.test_storage import FIXTURES, sql
from timbrel import Filter, Library, UsageError
from timbrel.analysis.instruments.network import Network
from timbrel.core.instruments import INSTRUMENTS
from timbrel.learning import stored_genres
from timbrel.search.mixes.daily.mix_names import mix_names
from timbrel.search.telling_words import telling_words
from timbrel.store import model_files

QUARTET, ORCHESTRA = 4, 5


def test_the_filters_go_by_the_probabilities_that_tracks_show(demo):
    tracks = demo.tracks()
    for where, fits in (
        (Filter(sounds=["calm", "classical"]), lambda s: min(s["calm"], s["classical"]) >= 0.5),
        (Filter(sounds_any=["Rock, jazz"]), lambda s: max(s["rock"], s["jazz"]) >= 0.5),
        (Filter(not_sounds=["calm"]), lambda s: s["calm"] < 0.5),
    ):
        expected = [track for track in tracks if fits(track.sounds)]
        assert 0 < len(expected) < len(tracks)
        assert demo.tracks(where) == expected


def test_a_search_ranks_by_all_the_words_together(demo):
    matches = demo.search(n=12, where=Filter(sounds=["calm", "sad"]), near_misses=True)
    expected = sorted(track.sounds["calm"] * track.sounds["sad"] for track in demo.tracks())
    assert [match.score for match in matches] == pytest.approx(
        expected[::-1][: len(matches)], abs=1e-5
    )
    assert len(matches) == 12


def test_a_rare_word_is_not_forced_onto_a_library(demo):
    assert (
        demo.tracks(Filter(sounds=["speech"])) == demo.search(where=Filter(sounds=["speech"])) == []
    )


def test_where_no_track_has_a_word_the_likeliest_are_named(demo):
    done = run("--library", demo.folder, "search", "--sounds", "speech")
    assert (done.stdout, "No track surely has speech" in done.stderr) == ("", True)


def test_an_unknown_word_gets_a_suggestion(demo):
    with pytest.raises(UsageError, match="did you mean calm"):
        demo.tracks(Filter(sounds=["calmm"]))


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_every_earlier_library_has_them_without_its_audio(fixture, tmp_path):
    with Library(shutil.copytree(fixture, tmp_path / "library")) as library:
        rock, strings = library.track("gravel"), library.track("premiere")
        assert strings.sounds["calm"] > rock.sounds["calm"]
        assert rock.sounds["rock"] > 0.5 > strings.sounds["rock"]


@pytest.fixture
def with_bluegrass(library, tmp_path):
    """Strings are tagged so by three bands. The others have no tag."""
    for number in range(3):
        path = tmp_path / "music" / f"tagged {number}.flac"
        tagged(path, QUARTET, 6.0 + number, genre="Bluegrass", artist=f"Band {number}")
    for number in (0, 1, 2, 3, 6, 7, 8, 9, 10, 11, ORCHESTRA):
        tagged(tmp_path / "music" / f"plain {number}.flac", number, 6.0)
    tagged(tmp_path / "music" / "untagged.flac", QUARTET, 12.0)
    library.index(tmp_path / "music")
    return library


def test_genre_tags_teach_a_word_and_count_for_more_than_a_guess(with_bluegrass):
    where = Filter(sounds=["bluegrass"])
    matches = with_bluegrass.search(where=where, duplicates=True)
    assert titles(matches)[:4] == ["tagged 0", "tagged 1", "tagged 2", "untagged"]
    assert matches[2].score == 1 > matches[3].score
    assert "plain 0" not in titles(matches)


def test_a_tag_that_is_too_rare_to_learn_only_ranks_the_other_tracks(with_bluegrass, tmp_path):
    with_bluegrass.index(tagged(tmp_path / "music" / "polka.flac", 0, 9.0, genre="Polka"))
    assert titles(with_bluegrass.tracks(Filter(sounds=["polka"]))) == ["polka"]
    assert titles(with_bluegrass.ask("polka", 2, duplicates=True)) == ["polka", "plain 0"]


def test_a_rare_tag_is_learned_from_a_sample_of_a_large_library(with_bluegrass, monkeypatch):
    monkeypatch.setattr(stored_genres, "_MOST_TRACKS", 150)
    add_tracks(with_bluegrass.folder, 3000, 15)
    stored_genres.catch_up(with_bluegrass._database)
    found = with_bluegrass.tracks(Filter(sounds=["bluegrass"], title="tagged"))
    assert titles(found) == ["tagged 0", "tagged 1", "tagged 2"]


def test_a_word_goes_with_its_tags(with_bluegrass):
    for track in with_bluegrass.tracks(Filter(genre="bluegrass")):
        file = mutagen.File(track.path)
        file["genre"] = "Chamber Music"
        file.save()
    with_bluegrass.index()
    assert "untagged" in titles(with_bluegrass.tracks(Filter(sounds=["Chamber Music"])))
    assert "bluegrass" not in with_bluegrass.track("untagged").sounds


def test_an_upgrade_learns_from_the_tags_that_are_stored(with_bluegrass, tmp_path):
    with_bluegrass.close()
    folder = with_bluegrass.folder
    sql(folder, "DELETE FROM state WHERE key NOT IN ('library', 'model')")
    old = shutil.copytree(FIXTURES[0].with_name("format-0004-4e581c3"), tmp_path / "old")
    with closing(sqlite3.connect(old / "library.db")) as db, db:
        db.execute("ATTACH ? AS new", [str(folder / "library.db")])
        for table in ("corrections", "lessons", "places", "hidden_tracks", "labelled_tracks"):
            db.execute(f"DELETE FROM {table}")
        for table in ("state", "models", "files", "tracks", "analyses", "measures"):
            names = ", ".join(f'"{row[1]}"' for row in db.execute(f"PRAGMA table_info({table})"))
            db.execute(f"DELETE FROM main.{table}")
            db.execute(f"INSERT INTO main.{table} SELECT {names} FROM new.{table}")
    with Library(old) as upgraded:
        assert "untagged" in titles(upgraded.tracks(Filter(sounds=["bluegrass"])))


def test_a_track_that_is_labelled_without_voice_has_no_singer(demo_copy):
    demo_copy.label("winter", without_instruments=["voice"])
    where = Filter(sounds_any=["choir", "female-voice", "male-voice"])
    found = titles(demo_copy.search(n=12, where=where, near_misses=True))
    assert (len(found), "Winter Letter" in found) == (11, False)


def test_the_network_and_the_reader_count_half_each(demo_copy):
    def choirs_where_the_network_says(probability):
        scores = np.float32([0] * len(INSTRUMENTS) + [0, probability])
        sql(demo_copy.folder, f"UPDATE analyses SET scores = x'{scores.tobytes().hex()}'")
        return np.array([track.sounds["choir"] for track in demo_copy.tracks()])

    gains = choirs_where_the_network_says(0.8) - choirs_where_the_network_says(0.2)
    assert gains == pytest.approx(0.3, abs=0.002)


def test_a_models_own_set_of_scores_is_stored_and_filtered_by(library, tmp_path, monkeypatch):
    """Its network gains an output that is the logit of the drums, and its opposite."""

    def with_output(network, windows, run=Network.__call__):
        outputs = run(network, windows)
        return outputs | {"sounds": outputs["logits"][:, [1]] * np.float32([1, -1])}

    monkeypatch.setattr(Network, "__call__", with_output)
    settings, arrays = model_files.read_model(library.model_file(), lambda *content: content)
    settings["score_sets"] = {"sounds": ["beaten", "unbeaten"]}
    text = np.frombuffer(json.dumps(settings).encode(), np.uint8)
    np.savez(tmp_path / "own.npz", settings=text, **arrays)
    library.index([PIECES[0], PIECES[8]], model=tmp_path / "own.npz")
    assert titles(library.tracks(Filter(sounds=["beaten"]))) == ["Gravel Road"]
    assert titles(library.tracks(Filter(sounds=["unbeaten"]))) == ["Rain on Glass"]
    assert (len(library.track("rain").instruments), library.check()) == (28, [])


def test_groups_are_named_by_what_sets_them_apart():
    shares = [
        {"piano": 1.0, "drums": 1.0, "jazz": 0.9, "calm": 0.4},
        {"synth": 0.6, "drums": 1.0, "electronic": 1.0, "techno": 0.9},
        {"cello": 0.9, "harp": 0.8, "drums": 1.0},
        {"cello": 0.8, "harp": 0.9, "drums": 1.0},
        {"cello": 0.7, "harp": 0.9},
    ]
    assert telling_words(shares, {"jazz", "calm", "electronic", "techno"}) == [
        ("piano", "jazz"),
        ("techno", "synth"),
        ("cello", "harp"),
        ("harp", "cello", "drums"),
        ("cello", "harp"),
    ]


def test_a_mix_is_named_for_its_style_where_that_says_more(demo):
    def track(artists, **words):
        instruments = dict.fromkeys(demo.instruments(), 0.0) | {"piano": 1.0}
        return replace(demo.track(1), artists=artists, instruments=instruments, sounds=words)

    jazz, calm = track(("Ada",), jazz=0.9, calm=0.1), track((), jazz=0.1, calm=0.9)
    plain = [track(artists, jazz=0, calm=0) for artists in (("Ada", "Bo"), ("Bo", "Ada"))]
    assert mix_names([[jazz], [calm], plain[:1], plain[1:]]) == [
        "Jazz with piano: Ada",
        "Calm piano",
        "Piano: Ada, Bo",
        "Piano: Ada, Bo (4)",
    ]
