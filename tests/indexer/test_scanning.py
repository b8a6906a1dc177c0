import os
import re
import shutil
import unicodedata

import mutagen
import numpy as np
import pytest
from mutagen import id3

from tests.kit import music, names, run, run_json, titles, write
from timbrel import Filter, TimbrelError
from timbrel.audio import folders
from timbrel.indexer.workers import perform_job


def test_bad_files_are_recorded_and_the_counts_add_up(library, folder):
    (folder / "empty.mp3").touch()
    (folder / "text.flac").write_text("not music\n" * 99)
    write(folder / "silent.wav", np.zeros(44100))
    for name in ("cover.jpg", "rip.log", "._rock.flac", "README"):
        (folder / name).write_text("passed over")
    os.mkfifo(folder / "pipe.mp3")
    report = library.index(folder)
    assert (report.seen, report.added, report.failed) == (6, 3, 3)
    assert {problem.path.name: problem.reason for problem in library.status().failed} == {
        "empty.mp3": "the file is empty",
        "silent.wav": "it is silent",
        "text.flac": "not audio in a format that Timbrel reads",
    }


def test_an_unreadable_file_is_tried_again_only_on_change_or_request(library, folder, monkeypatch):
    real_open = os.open

    def refusing(path, *rest, **options):
        if str(path).endswith("rock.flac"):
            raise PermissionError(13, "Permission denied")
        return real_open(path, *rest, **options)

    with monkeypatch.context() as patch:  # Permissions do not stop root, who may run the tests.
        patch.setattr(os, "open", refusing)
        library.index(folder)
    assert [problem.reason for problem in library.status().failed] == ["permission denied"]
    assert library.index().failed == 1
    assert library.index(retry=True).added == 1

    (folder / "later.flac").touch()
    assert library.index().failed == 1
    write(folder / "later.flac", music(1))
    assert (library.index().added, library.status().failed) == (1, [])


def test_failures_exit_zero_unless_strict(tmp_path):
    (tmp_path / "bad.mp3").write_text("no")
    flag = ("--library", tmp_path / "library")
    done = run(*flag, "index", tmp_path / "bad.mp3")
    assert "bad.mp3: not audio" in done.stderr
    run("index", "--strict", *flag, code=1)
    assert run_json(*flag, "status")["failed"] == [
        {"path": str(tmp_path / "bad.mp3"), "reason": "not audio in a format that Timbrel reads"}
    ]


def test_a_rescan_opens_no_unchanged_file(library, folder, monkeypatch):
    library.index(folder)
    opened, real = [], perform_job.read_contents
    monkeypatch.setattr(
        perform_job,
        "read_contents",
        lambda path, *rest: opened.append(path) or real(path, *rest),
    )
    write(folder / "new.flac", music(1))
    report = library.index()
    assert (report.unchanged, report.added, report.analysed) == (3, 1, 1)
    assert opened == [folder / "new.flac"]


def test_odd_names_are_indexed_and_found_by_path(library, tmp_path):
    source = write(tmp_path / "source.flac", music(0, 2.0))
    odd = [os.fsdecode(b"caf\xe9"), "two\nlines", "[a] {b} 100%", "-dash", "concat:x"]
    odd += [unicodedata.normalize(form, f"Björk {form}") for form in ("NFC", "NFD")]
    (tmp_path / "music").mkdir()
    paths = [shutil.copy(source, tmp_path / "music" / f"{name}.flac") for name in odd]
    assert library.index(tmp_path / "music").added == len(odd)
    assert [library.track(path).path for path in paths] == paths
    assert library.track("CAFE").title == "café"
    assert sorted(titles(library.tracks(Filter(words="bjork")))) == ["Björk NFC", "Björk NFD"]
    listed = run_json("--library", library.folder, "list")
    assert {track["path"] for track in listed} == set(map(str, paths))
    printed = run("--library", library.folder, "list", "--format", "paths0").stdout
    assert set(printed.split("\0")[:-1]) == set(map(str, paths))


def test_tags_of_every_kind(library, tmp_path):
    folder = tmp_path / "music"
    old = write(folder / "v1.mp3", music(0, 2.0))
    id3.delete(old)
    fields = (b"Caf\xe9".ljust(30, b"\0"), b"Old".ljust(30), bytes(30), b"1987", bytes(30), b"\x08")
    old.write_bytes(old.read_bytes() + b"TAG" + b"".join(fields))
    tags = id3.ID3()
    tags.add(id3.TIT2(encoding=1, text="東京の夜"))
    tags.add(id3.TPE1(encoding=1, text=["One", "Twø"]))
    tags.save(write(folder / "utf16.mp3", music(1, 2.0)))
    flac = mutagen.File(write(folder / "nul.flac", music(2, 2.0)))
    flac.update(title="Padded\0\0", artist=["A", "B"], date="2001-05-03")
    flac.save()
    write(folder / "No Tags.wav", music(3, 2.0))
    library.index(folder)
    assert {(t.title, t.artist, t.genre, t.year) for t in library.tracks()} == {
        ("Café", "Old", "Jazz", 1987),
        ("東京の夜", "One; Twø", "", None),
        ("Padded", "A; B", "", 2001),
        ("No Tags", "", "", None),
    }
    assert names([library.track("TWO"), library.track("夜")]) == ["utf16", "utf16"]


def test_loops_end_and_a_file_reached_twice_is_one_track(library, folder, tmp_path):
    (folder / "loop").symlink_to(folder)
    (folder / "self.flac").symlink_to(folder / "self.flac")
    (folder / "link.flac").symlink_to(folder / "rock.flac")
    (folder / "zhard.flac").hardlink_to(folder / "piano.flac")
    (tmp_path / "alias").symlink_to(folder)
    assert library.index([folder, tmp_path / "alias", folder / "rock.flac"]).seen == 3
    assert names(library.tracks()) == ["piano", "rock", "strings"]


def test_exclusions_are_remembered(library, folder):
    write(folder / "Podcasts" / "talk.flac", music(1, 2.0))
    library.index(folder, exclude=["Podcasts", "pia*"])
    library.index()
    assert names(library.tracks()) == ["rock", "strings"]
    assert library.index(folder, exclude=[]).added == 2


def test_a_mistyped_folder_is_an_error_and_is_not_remembered(library, tmp_path):
    with pytest.raises(TimbrelError, match="nowhere: no such"):
        library.index(tmp_path / "nowhere")
    assert library.status().folders == []


@pytest.mark.parametrize("name", ["#recycle", "@Recycle", "$Recycle.Bin", ".stversions", ".zfs"])
def test_bins_and_snapshots_are_passed_over_and_leave_the_results(
    library, folder, name, monkeypatch
):
    write(folder / name / "old.flac", music(1, 2.0))
    write(folder / ".gitarre" / "kept.flac", music(2, 2.0))
    with monkeypatch.context() as patch:
        patch.setattr(folders, "_SYSTEM_FOLDERS", re.compile(b"none"))
        library.index(folder)
    assert library.index(folder).seen == 4
    assert (names(library.missing()), len(library.tracks())) == (["old"], 4)


def test_what_is_excluded_leaves_the_results_and_keeps_its_analysis_until_prune(library, folder):
    book = write(folder / "Spoken" / "Books" / "book.flac", music(1, 2.0))
    library.index([folder, book.parent.parent, book])
    before = library.track(book)
    library.index(folder, exclude=["Spoken/Books"])
    library.index()
    assert "book" not in names(library.tracks() + library.search("rock"))
    assert (library.missing(), library.check()) == ([before], [])
    assert library.index(folder, exclude=[]).analysed == 0
    assert (library.missing(), library.track("book")) == ([], before)
    library.index(folder, exclude=["Books"])
    assert (library.prune(), library.missing(), book.exists()) == (1, [], True)


def test_a_folder_inside_another_keeps_its_own_exclusions(library, folder):
    write(folder / "inner" / "talk.flac", music(1, 2.0))
    library.index(folder)
    library.index(folder / "inner", exclude=["talk*"])
    for paths in ((), folder):
        library.index(paths)
        assert names(library.missing()) == ["talk"]


def test_known_audio_at_a_second_path_is_not_analysed_again(library, folder, tmp_path):
    shutil.copy(folder / "rock.flac", folder / "twin.flac")
    assert library.index(folder).analysed == 3
    tags = mutagen.File(shutil.copy(folder / "rock.flac", tmp_path / "far.flac"))
    tags["title"] = "Far"
    tags.save()
    report = library.index(tmp_path / "far.flac")
    assert (report.added, report.analysed, len(library.tracks())) == (1, 0, 5)
    original, copy = library.track("rock"), library.track("far")
    assert (copy.instruments, library.timeline(copy)) == (
        original.instruments,
        library.timeline(original),
    )
