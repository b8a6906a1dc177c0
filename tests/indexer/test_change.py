import os
import shutil
import threading

import mutagen
import pytest
from mutagen import id3

from tests.kit import music, names, write
from timbrel import Filter, Library, TimbrelError
from timbrel.audio.encode import Encoding


def ids(library):
    return {track.path.stem: track.id for track in library.tracks()}


@pytest.mark.parametrize("suffix", ["flac", "mp3", "opus", "m4a", "wav"])
def test_a_moved_and_retagged_file_keeps_its_id_and_analysis(library, tmp_path, suffix):
    encoding = Encoding("ipod", "aac", "fltp") if suffix == "m4a" else None
    path = write(tmp_path / "music" / f"a.{suffix}", music(0, 3.0), encoding=encoding)
    library.index(path.parent)
    [before] = library.tracks()
    tags = mutagen.File(path, easy=True)
    if suffix == "wav":
        tags.add_tags()
    tags["TIT2" if suffix == "wav" else "title"] = (
        id3.TIT2(text="New") if suffix == "wav" else "New"
    )
    tags.save(**{"v1": 2} if suffix == "mp3" else {})
    report = library.index()
    assert (report.updated, report.analysed, library.track("new").id) == (1, 0, before.id)

    (tmp_path / "elsewhere").mkdir()
    moved = path.rename(tmp_path / "elsewhere" / f"b.{suffix}")
    report = library.index(moved.parent)
    assert (report.moved, report.analysed, report.missing) == (1, 0, 0)
    [after] = library.tracks()
    assert (after.id, after.path, after.instruments) == (before.id, moved, before.instruments)


def test_a_tagger_that_puts_the_time_back_is_noticed(library, folder):
    library.index(folder)
    before, tags = (folder / "rock.flac").stat(), mutagen.File(folder / "rock.flac")
    tags["title"] = "Quietly"
    tags.save(padding=lambda info: info.padding)
    os.utime(folder / "rock.flac", ns=(before.st_atime_ns, before.st_mtime_ns))
    library.index()
    assert library.track("quietly").path.name == "rock.flac"


def test_files_that_swap_or_shift_names_keep_their_ids(library, folder):
    library.index(folder)
    before = ids(library)
    for old, new in (("rock", "x"), ("piano", "rock"), ("x", "piano")):
        (folder / f"{old}.flac").rename(folder / f"{new}.flac")
    assert library.index().analysed == 0
    assert ids(library) == before | {"rock": before["piano"], "piano": before["rock"]}

    (folder / "strings.flac").rename(folder / "kept.flac")
    write(folder / "strings.flac", music(11))
    assert library.index().analysed == 1
    assert ids(library)["kept"] == before["strings"] != ids(library)["strings"]
    assert (library.status().missing, library.check()) == (0, [])


def test_new_audio_at_an_old_path_is_analysed_under_the_old_id(library, folder):
    library.index(folder)
    before = ids(library)
    write(folder / "rock.flac", music(8, 4.0))
    assert library.index().analysed == 1
    assert (ids(library), library.track("rock").duration) == (before, 4)


def test_a_file_that_breaks_and_is_restored_needs_no_new_analysis(library, folder):
    library.index(folder)
    before, data = ids(library), (folder / "rock.flac").read_bytes()
    (folder / "rock.flac").write_bytes(b"")
    library.index()
    assert names(library.search("piano")) == ["strings"]
    (folder / "rock.flac").write_bytes(data)
    assert (library.index().analysed, ids(library)) == (0, before)


def test_an_unplugged_drive_comes_back_and_only_prune_deletes(library, folder, tmp_path):
    drive = write(tmp_path / "drive" / "away.flac", music(1)).parent
    library.index([folder, drive])
    before = ids(library)
    drive.rename(tmp_path / "unplugged")
    assert (library.prune(), len(library.status().folders)) == (0, 2)
    assert library.index().missing == 1
    assert "away" not in names(library.search("rock"))
    assert names(library.missing()) == ["away"]

    (tmp_path / "unplugged").rename(drive)
    assert library.prune() == 0
    assert (library.index().analysed, ids(library)) == (0, before)
    assert names(library.search("rock"))[0] == "away"

    shutil.rmtree(drive)
    library.index()
    assert (library.prune(), library.status().missing, library.status().folders) == (1, 0, [folder])
    write(folder / "next.flac", music(2))
    library.index()
    assert ids(library)["next"] > max(before.values())


def test_a_library_whose_every_track_is_missing_still_opens(library, folder, tmp_path):
    library.index(folder)
    away = folder.rename(tmp_path / "away")
    assert library.index().missing == 3
    with Library(library.folder) as reopened:
        assert reopened.search(away / "rock.flac", where=Filter(genre="x")) == []
        assert (reopened.tracks(), reopened.check()) == ([], [])


def test_watching_follows_a_folder(library, folder):
    stop = threading.Event()
    reports = library.watch(folder, stop=stop)
    assert next(reports).added == 3
    with pytest.raises(TimbrelError, match="is being written by"):
        library.index()
    write(folder / "deeper" / "new.flac", music(1))
    assert next(reports).added == 1
    (folder / "rock.flac").unlink()
    assert any(report.missing == 1 for report in reports)
    stop.set()
    assert list(reports) == []
