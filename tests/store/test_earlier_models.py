"""Released libraries, made with earlier models, under a Timbrel whose default is another."""

import shutil

import numpy as np
import pytest

from tests.kit import PIECES, run, titles
from tests.store.test_storage import FIXTURES, sql
from timbrel import Library
from timbrel.indexer.file_analysis import analyse_file, load_model
from timbrel.store.model_files import default_model_id

RELEASED = {
    "90b20ad8cdc4": "format-0001",
    "f96f7c954a90": "format-0002-f96f7c954a90",
    "2f2b7c3f02c0": "format-0004-4e581c3",
}


@pytest.fixture(params=RELEASED)
def model_id(request):
    return request.param


@pytest.fixture
def stored(model_id, tmp_path):
    return shutil.copytree(FIXTURES[0].parent / RELEASED[model_id], tmp_path / "released")


@pytest.fixture
def released(stored, tmp_path, library):
    """With two of its files at hand."""
    music = tmp_path / "music"
    music.mkdir()
    for piece in PIECES[:2]:
        shutil.copy(piece, music)
    with Library(stored) as opened:
        opened.index(music)
        yield opened


def test_its_model_hears_as_it_did_when_released(model_id, stored, tmp_path):
    query = "SELECT vector, scores FROM analyses JOIN tracks ON id = track_id"
    ((vector, scores),) = sql(stored, query + " WHERE title = 'Gravel Road'")
    analysis = analyse_file(PIECES[0], load_model(model_id, tmp_path))
    np.testing.assert_allclose(analysis.vector, np.frombuffer(vector, "<f2"), atol=0.004)
    np.testing.assert_allclose(analysis.scores, np.frombuffer(scores, "<f4"), atol=0.004)


def test_it_takes_new_files_and_is_reanalysed_with_its_ids(model_id, released, tmp_path):
    shutil.copy(PIECES[4], tmp_path / "music")
    assert released.index(tmp_path / "music").added == 1
    assert (released.status().model, released.new_model()) == (model_id, default_model_id())
    assert "--reanalyse" in run("--library", released.folder, "search", "gravel").stderr

    def all_titles():
        tracks = released.tracks() + released.missing() + released.hidden()
        return {track.id: track.title for track in tracks}

    before = all_titles()
    released.index(reanalyse=True)
    assert (released.status().model, released.new_model()) == (default_model_id(), None)
    assert all_titles() == before
    assert titles(released.search("gravel", 1)) == ["Basement Door"]
    assert released.check() == []
