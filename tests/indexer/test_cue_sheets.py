import contextlib

import mutagen
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.kit import music, names, titles, write
from timbrel.audio.decode import read_mono
from timbrel.indexer.metadata import cue_sheets

SHEET = """REM GENRE Pop
REM DATE 1999
PERFORMER "The Band"
TITLE "The Album"
FILE "album.wav" WAVE
  TRACK 01 AUDIO
    TITLE "{}"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Second"
    PERFORMER "A Guest"
    INDEX 00 00:05:00
    INDEX 01 00:06:15
"""


@pytest.fixture
def album(tmp_path):
    return write(tmp_path / "album" / "album.flac", np.concatenate([music(0, 6.2), music(8)]))


def test_an_album_becomes_its_tracks(library, album, folder, tmp_path):
    album.with_suffix(".cue").write_text(SHEET.format("First"), newline="\r\n")
    library.index([album.parent, folder])
    first, second = library.track("first"), library.track("second")
    assert (first.artist, first.album, first.genre, first.year) == (
        "The Band",
        "The Album",
        "Pop",
        1999,
    )
    assert (first.offset, first.duration, second.offset, second.duration) == (0, 6.2, 6.2, 6)
    assert (second.artist, second.thumbnail.start, second.thumbnail.end) == ("A Guest", 0, 6)
    assert names(library.search(second, 1, duplicates=True)) == ["piano"]
    library.preview(second, tmp_path / "preview.wav")
    assert np.corrcoef(read_mono(tmp_path / "preview.wav", rate=44100), music(8))[0, 1] > 0.9


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        *(
            (unicode, "Ünï 曲")
            for unicode in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
        ),
        ("cp1252", "Déjà vu à Besançon"),
        ("cp1251", "Группа крови на рукаве"),
        ("cp932", "さくらの季節に会いましょう"),
    ],
)
def test_encodings(encoding, title):
    sheet = cue_sheets.read_sheet(SHEET.format(title).encode(encoding), ["album.flac"])
    assert sheet.tracks[0].tags["title"] == title
    assert (sheet.code_page is None) == encoding.startswith("utf")


def test_a_stray_byte_leaves_the_rest_utf8():
    data = SHEET.format("Déjà vu à Besançon").encode().replace(b"Pop", b"P\xffp")
    assert (
        cue_sheets.read_sheet(data, ["album.flac"]).tracks[0].tags["title"] == "Déjà vu à Besançon"
    )


def test_the_files_name_settles_the_code_page():
    data = SHEET.format("Řeka").replace("album", "Dvořák").encode("cp1250")
    assert cue_sheets.read_sheet(data, ["Dvořák.ape"]).tracks[0].tags["title"] == "Řeka"


def test_several_files_with_a_gap_left_in_the_one_before(library, album):
    write(album.with_name("Side B.flac"), music(4))
    more = "TRACK 03 AUDIO\nTITLE Third\nINDEX 00 00:11:00\n"
    more += 'FILE "C:\\rips\\side b.wav" WAVE\nINDEX 01 00:00:00\n'
    album.with_suffix(".cue").write_text(SHEET.format("First") + more)
    library.index(album.parent)
    assert [(t.title, t.path.stem) for t in library.tracks()] == [
        ("Third", "Side B"), ("First", "album"), ("Second", "album"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        "\0\1\2 nonsense",
        SHEET.replace("00:06:15", "00:00:00"),
        SHEET.replace("00:06:15", "59:00:00"),
        SHEET.replace("00:06:15", "soon"),
        SHEET.replace("INDEX 01 00:06:15", ""),
        SHEET + " " * cue_sheets.MAX_BYTES,
        SHEET + "TRACK 3 AUDIO\n" * 1000,
    ],
    ids=range(7),
)
def test_a_broken_sheet_warns_and_leaves_one_track(library, album, text):
    album.with_suffix(".cue").write_text(text)
    library.index(album.parent)
    assert titles(library.tracks()) == ["album"]
    assert "CUE sheet" in library.status().warnings[0].reason


def test_editing_adding_and_removing_a_sheet(library, album):
    library.index(album.parent)
    album.with_suffix(".cue").write_text(SHEET.format("First"))
    assert library.index().analysed == 2
    before = [track.id for track in library.tracks()]
    album.with_suffix(".cue").write_text(SHEET.format("Corrected"))
    assert library.index().analysed == 0
    assert [(t.id, t.title) for t in library.tracks()] == list(
        zip(before, ["Corrected", "Second"], strict=True)
    )
    album.with_suffix(".cue").unlink()
    library.index()
    assert [(t.title, t.duration) for t in library.tracks()] == [("album", 12.2)]


def test_a_sheet_in_the_tags(library, album):
    tags = mutagen.File(album)
    tags["cuesheet"] = SHEET.format("First")
    tags.save()
    library.index(album)
    assert titles(library.tracks()) == ["First", "Second"]


LINES = st.sampled_from(
    [line.encode() for line in SHEET.splitlines()] + [b"\xff\xfe", b"FILE", b'TITLE "']
)


@settings(max_examples=400)
@given(st.binary() | st.lists(LINES | st.binary(max_size=12), max_size=25).map(b"\n".join))
def test_no_bytes_crash_the_reader(data):
    with contextlib.suppress(cue_sheets.SheetError):
        sheet = cue_sheets.read_sheet(data, ["album.flac"])
        assert all(track.start >= 0 for track in sheet.tracks)
