"""A released library, made with the first model, under a Timbrel whose default is another."""

import shutil

import numpy as np
import pytest

from tests.kit import PIECES, run, titles
from tests.store.test_storage import FIXTURES, sql
from timbrel import Library
from timbrel.indexer.file_analysis import analyse_file, load_model
from timbrel.store.model_files import default_model_id

FIRST = "90b20ad8cdc4"


@pytest.fixture
def released(tmp_path, library):
    """The fixture of format 0001, with two of its files at hand."""
    folder, music = shutil.copytree(FIXTURES[0], tmp_path / "released"), tmp_path / "music"
    music.mkdir()
    for piece in PIECES[:2]:
        shutil.copy(piece, music)
    with Library(folder) as opened:
        opened.index(music)
        yield opened


def test_the_first_model_hears_as_it_did_when_released(tmp_path):
    query = "SELECT vector, scores FROM analyses JOIN tracks ON id = track_id"
    query += " WHERE title = 'Gravel Road'"
    ((vector, scores),) = sql(shutil.copytree(FIXTURES[0], tmp_path / "released"), query)
    analysis = analyse_file(PIECES[0], load_model(FIRST, tmp_path))
    np.testing.assert_allclose(analysis.vector, np.frombuffer(vector, "<f2"), atol=0.004)
    np.testing.assert_allclose(analysis.scores, np.frombuffer(scores, "<f4"), atol=0.004)


def test_it_takes_new_files_and_is_reanalysed_with_its_ids(released, tmp_path):
    shutil.copy(PIECES[4], tmp_path / "music")
    assert released.index(tmp_path / "music").added == 1
    assert (released.status().model, released.new_model()) == (FIRST, default_model_id())
    assert "--reanalyse" in run("--library", released.folder, "search", "gravel").stderr
    before = {track.id: track.title for track in released.tracks() + released.missing()}
    released.index(reanalyse=True)
    assert (released.status().model, released.new_model()) == (default_model_id(), None)
    assert {track.id: track.title for track in released.tracks() + released.missing()} == before
    assert titles(released.search("gravel", 1)) == ["Basement Door"]
    assert released.check() == []
