"""The mixes made from the listening history, in a library of made-up styles."""

import datetime
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from fastapi.testclient import TestClient

from tests.kit import run, run_json
from timbrel import Filter, Library, UsageError
from timbrel.core.records.file_contents import Contents, Tags
from timbrel.core.records.listening import Listening
from timbrel.indexer.file_analysis import analyse_file, load_model
from timbrel.library import internals_of
from timbrel.store import settings
from timbrel.store.model_files import BUNDLED, default_model_id
from timbrel.store.players.listening import replace_listening
from timbrel.store.tracks import file_records
from timbrel.store.tracks.blobs import stored_analysis
from timbrel.web.server import create_app

STYLES = ("tuba", "harp", "organ", "oboe", "accordion")  # Each is played on its own instrument.
SIZE, DAY = 60, 86_400


@pytest.fixture(scope="module")
def styles_file(tmp_path_factory, demo):
    model, random = load_model(default_model_id(), BUNDLED), np.random.default_rng(0)
    heard = analyse_file(demo.track(1).path, model, 0, 5)
    with Library(tmp_path_factory.mktemp("styles")) as library:
        with internals_of(library).database.writing() as connection:
            settings.add_model(connection, model.info)
            settings.put(connection, "model", model.id)
            for style in STYLES:
                centre, *albums = random.normal(0, 0.05, (1 + SIZE // 10, len(heard.vector)))
                scores = np.array([0.9 * (name == style) for name in model.instruments])
                for n in range(SIZE):
                    own = centre + 0.6 * albums[n // 10] + random.normal(0, 0.04, len(centre))
                    analysis = replace(heard, vector=own, scores=scores)
                    artist, path = (
                        f"{style} band {n // 10}",
                        f"/{style}/{n // 10}/{n}.flac".encode(),
                    )
                    tags = Tags(f"{style} {n}", artist, artist, style)
                    file_records.record_analyses(
                        connection, path, "", Contents(path, {0.0: tags}),
                        {0.0: stored_analysis(analysis)}, [],
                    )  # fmt: skip
        library.backup(library.folder / "styles.db")
        return library.folder / "styles.db"


@pytest.fixture
def styles(styles_file, tmp_path):
    (tmp_path / "library.db").write_bytes(styles_file.read_bytes())
    with Library(tmp_path) as library:
        yield library


def played(style, numbers, plays, days=1, **more):
    first = 1 + SIZE * STYLES.index(style)
    return {first + n: Listening(plays, time.time() - days * DAY, **more) for n in numbers}


def listen(library, history):
    with internals_of(library).database.writing() as connection:
        replace_listening(connection, "server", history)


def genres(mixes):
    return [Counter(track.genre for track in mix.tracks).most_common() for mix in mixes]


def test_each_style_gets_a_mix_of_loved_and_unplayed_tracks_however_unequal_the_love(styles):
    history = played("tuba", range(0, 60, 2), 40) | played("organ", range(0, 60, 5), 5)
    history |= played("harp", range(0, 60, 12), 3) | played("oboe", [7], 1, days=300)
    listen(styles, history)
    mixes = styles.mixes(3, 20)
    assert [own[0][0] for own in genres(mixes)] == ["tuba", "organ", "harp"]
    for mix, own in zip(mixes, genres(mixes), strict=True):
        assert own[0][1] >= 19 and mix.is_from_history
        assert mix.name.startswith(f"{own[0][0].capitalize()}: {own[0][0]} band")
        assert 5 <= sum(track.id in history for track in mix.tracks) <= 8


def test_one_album_on_repeat_does_not_take_them_all_over(styles):
    others = played("harp", range(0, 60, 10), 2) | played("oboe", range(0, 60, 10), 2)
    listen(styles, played("tuba", range(10), 500) | others)
    mixes = styles.mixes()
    assert {own[0][0] for own in genres(mixes)} == {"tuba", "harp", "oboe"}
    assert max(max(Counter(t.album for t in mix.tracks).values()) for mix in mixes) <= 10


def test_recent_plays_and_favourites_count_most(styles):
    long_ago = played("tuba", range(0, 60, 6), 8, days=900)
    listen(styles, long_ago | played("harp", range(0, 60, 6), 8))
    assert genres(styles.mixes(2))[0][0][0] == "harp"
    listen(styles, long_ago | played("oboe", range(0, 60, 6), 0, days=900, is_favourite=True))
    assert genres(styles.mixes(2))[0][0][0] == "oboe"


def test_hidden_badly_rated_and_filtered_tracks_stay_out(styles):
    bad = played("tuba", range(20), 50, rating=0.2) | played("tuba", range(20, 30), 0, rating=0.4)
    listen(styles, bad | played("tuba", range(30, 45), 9))
    styles.hide(range(41, 51))
    [mix] = styles.mixes(1, 20, where=Filter(genre="tuba"), per_artist=7)
    assert len(mix.tracks) == 14
    assert {track.id for track in mix.tracks} <= {*range(31, 41), *range(51, 61)}


def test_a_day_keeps_its_mixes_and_the_next_has_others(styles):
    listen(styles, played("tuba", range(0, 60, 3), 5))
    day = datetime.date.today()
    today, again, tomorrow = (
        styles.mixes(1, 15, day=day + datetime.timedelta(days)) for days in (0, 0, 1)
    )
    assert today == again
    assert len(set(tomorrow[0].tracks) - set(today[0].tracks)) >= 4


def test_too_little_history_is_made_up_from_the_librarys_styles(styles):
    done = run("--library", styles.folder, "mixes", "--count", "5", "-n", "4")
    assert "no listening history" in done.stderr
    assert all(f". {style.capitalize()}" in done.stdout for style in STYLES)
    listen(styles, played("harp", [3], 1))
    mixes = run_json("--library", styles.folder, "mixes")
    assert [mix["is_from_history"] for mix in mixes] == [True, False, False]
    assert [len(mix["tracks"]) for mix in mixes] == [30] * 3
    assert len({track["id"] for mix in mixes for track in mix["tracks"]}) == 90
    with TestClient(create_app(styles), base_url="http://localhost") as client:
        assert client.get("/api/mixes").json() == mixes


def test_a_tiny_library_and_nonsense(bands):
    assert sum(len(mix.tracks) for mix in bands.mixes(50)) == 12
    assert bands.mixes(where=Filter(title="absent")) == []
    with pytest.raises(UsageError, match="mixes"):
        bands.mixes(0)
