"""Through real beets, run as its users run it."""

import json
import os
import subprocess
import sys

import pytest

from tests.kit import titles
from timbrel import Library


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("beets")


@pytest.fixture(scope="module")
def beet(home, bands_folder):
    """Beets after importing the bands."""
    settings = {
        "directory": str(home / "music"),
        "plugins": ["timbrel", "smartplaylist"],
        "timbrel": {"library": str(home / "timbrel"), "count": 3},
        "smartplaylist": {
            "playlist_dir": str(home),
            "playlists": [{"name": "drums.m3u", "query": "timbrel_drums:0.5.."}],
        },
    }
    (home / "config.yaml").write_text(json.dumps(settings))

    def run(*words, code=0, python=()):
        done = subprocess.run(
            [sys.executable, *python, "-m", "beets", *words],
            env=os.environ | {"BEETSDIR": str(home)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
        return done.stderr if code or python else done.stdout.splitlines()

    run("import", "-A", bands_folder / "music")
    return run


@pytest.fixture
def indexed(home, beet):
    with Library(home / "timbrel") as library:
        yield library


def test_an_import_is_indexed_and_reaches_smart_playlists(beet, indexed, home):
    tracks = indexed.tracks()
    drummed = {str(track.path) for track in tracks if track.instruments["drums"] >= 0.5}
    assert (len(tracks), indexed.status().folders) == (12, [home / "music"])
    assert 0 < len(drummed) < 12
    beet("splupdate")
    assert set((home / "drums.m3u").read_text().splitlines()) == drummed


def test_instruments_are_fields(beet, indexed):
    pianos = [track for track in indexed.tracks() if track.instruments["piano"] >= 0.5]
    expected = {f"{track.title} {track.instruments['piano']:.2f}" for track in pianos}
    assert (
        pianos and set(beet("ls", "-f", "$title $timbrel_piano", "timbrel_piano:0.5..")) == expected
    )


def test_similar_ranks_and_like_filters(beet, indexed):
    expected = titles(indexed.search("song 4", 5))
    assert beet("similar", "-n", "5", "-f", "$title", "title:Song 4") == expected
    assert set(beet("ls", "-f", "$title", "like:song 4")) == set(expected[:3])
    assert "no track or file matches 'zzz'" in beet("ls", "like:zzz", code=1)
    assert "no item matches" in beet("similar", "zzz", code=1)


def test_other_commands_do_not_load_timbrel(beet):
    imported = beet("ls", python=["-X", "importtime"])
    assert "timbrel.core.instruments" in imported
    assert not any(name in imported for name in ("timbrel.library", "faiss", "sqlalchemy"))


def test_moves_and_new_tags_keep_the_track(beet, indexed):
    before = indexed.track("song 7")
    beet("modify", "-y", "title:Song 7", "title=Renamed")
    after = indexed.track(before.id)
    assert (after.title, after.path.name) == ("Renamed", "02 Renamed.flac")
    assert (indexed.status().tracks, indexed.status().missing) == (12, 0)
