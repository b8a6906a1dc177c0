"""A fault of the model or the machine stops the run, marks no file and changes nothing."""

import errno
import os
import sys

import pytest

from tests.kit import changed_model, music, names, retune, write
from timbrel import Library, TimbrelError
from timbrel.analysis.instruments.network import Network
from timbrel.indexer.workers import local_pool

CRASHING_WORKER = """
import os
from timbrel.analysis.instruments.network import Network
from timbrel.indexer.workers import child_process
Network.__call__ = lambda *_: os.kill(os.getpid(), 4)
child_process.main()
"""


def break_network(arrays):
    arrays["network"][1] = 99


def break_numbers(arrays):
    arrays["fusion.bias"] *= float("nan")


@pytest.mark.parametrize("harm", [break_network, break_numbers])
def test_a_model_that_cannot_run_is_refused(library, folder, tmp_path, harm):
    library.index(folder)
    before = library.status(), library.tracks()
    with pytest.raises(TimbrelError, match=r"bad\.npz: model \w+ cannot run here"):
        library.index(model=changed_model(library, tmp_path / "bad.npz", harm))
    assert (library.status(), library.tracks()) == before


@pytest.mark.parametrize("error", [RuntimeError("no such instruction"), MemoryError()])
def test_a_machine_that_cannot_analyse_stops_a_reanalysis(
    library, folder, tmp_path, monkeypatch, error
):
    def fail(*_):
        raise error

    library.index(folder)
    library.choose_model(changed_model(library, tmp_path / "new.npz", retune))
    before = library.status(), library.tracks()
    monkeypatch.setattr(Network, "__call__", fail)
    with pytest.raises(TimbrelError, match=r"cannot run here|out of memory"):
        library.index(reanalyse=True)
    assert (library.status(), library.tracks()) == before


def test_workers_that_crash_on_every_file_blame_none(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(local_pool, "COMMAND", (sys.executable, "-c", CRASHING_WORKER))
    with Library(tmp_path / "library") as library:
        with pytest.raises(TimbrelError, match=r"even a sound file fails here.*signal 4"):
            library.index(folder, jobs=1)
        assert library.status().failed == []


def test_running_out_of_file_handles_is_no_files_fault(library, folder, monkeypatch):
    real_open = os.open

    def refusing(path, *rest, **options):
        if str(path).endswith(".flac"):
            raise OSError(errno.EMFILE, "Too many open files")
        return real_open(path, *rest, **options)

    monkeypatch.setattr(os, "open", refusing)
    with pytest.raises(TimbrelError, match="too many open files"):
        library.index(folder)
    assert library.status().failed == []


def test_what_a_reanalysis_does_not_reach_is_missing_to_every_command(library, folder, tmp_path):
    drive = write(tmp_path / "drive" / "away.flac", music(1)).parent
    library.index([folder, drive])
    away, piano = library.track("away"), library.track("piano")
    drive.rename(tmp_path / "unplugged")
    library.index(
        folder, exclude=["piano*"], model=changed_model(library, tmp_path / "m.npz", retune)
    )
    status = library.status()
    assert (status.tracks, status.missing, status.waiting) == (2, 2, 0)
    assert (library.missing(), library.track(away.id)) == ([away, piano], away)
    assert len(library.timeline(away).waveform) == 128
    with pytest.raises(TimbrelError, match="not analysed with this library's model"):
        library.search(away)

    (tmp_path / "unplugged").rename(drive)
    assert (library.prune(), names(library.missing())) == (1, ["away"])
    assert (library.index().analysed, library.track("away").id) == (1, away.id)


def test_a_track_that_only_an_unfinished_reanalysis_knows_is_waiting(library, folder, tmp_path):
    def interrupt(progress):
        if progress.done == 4:
            raise KeyboardInterrupt

    library.index(folder)
    write(folder / "a-new.flac", music(1))
    with pytest.raises(KeyboardInterrupt):
        library.index(model=changed_model(library, tmp_path / "m.npz", retune), progress=interrupt)
    assert (library.status().tracks, library.status().waiting) == (3, 1)
    assert names(library.tracks(limit=3)) == ["piano", "rock", "strings"]
