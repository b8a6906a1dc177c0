import mutagen
import pytest
from mutagen import apev2, asf, id3, mp4

from tests.kit import music, tagged, write
from timbrel.audio.encode import Encoder, Encoding
from timbrel.indexer.metadata.tags import as_tags, read_tags


def tags_of(path):
    return as_tags(read_tags(path, {}))


def bare_mp3(path):
    id3.delete(write(path, music(0, 1.0)))
    return path


def legacy_mp3(path, page, title):
    tags = id3.ID3()
    tags.add(id3.TIT2(encoding=0, text=title.encode(page).decode("latin1")))
    tags.save(bare_mp3(path), v2_version=3)
    return path


@pytest.mark.parametrize(
    ("page", "title"),
    [("cp1251", "Тихая река"), ("cp1252", "Don’t Go"), ("gbk", "春天的月亮"), ("utf-8", "Été")],
)
def test_bytes_that_claim_to_be_latin_1(tmp_path, page, title):
    assert tags_of(legacy_mp3(tmp_path / "v2.mp3", page, title)).title == title

    old = bare_mp3(tmp_path / "v1.mp3")
    old.write_bytes(old.read_bytes() + b"TAG" + title.encode(page).ljust(125, b"\0"))
    assert tags_of(old).title == title

    coded = title.encode(page)
    with (tmp_path / "a.wav").open("wb") as file:
        stand_in = {"title": "X" * len(coded)}
        with Encoder(file, Encoding("wav", "pcm_s16le", "s16"), 44100, 1, stand_in) as encoder:
            encoder.write(music(0, 1.0)[None])
    wav = tmp_path / "a.wav"
    wav.write_bytes(wav.read_bytes().replace(b"X" * len(coded), coded, 1))
    assert tags_of(wav).title == title


def test_the_folders_other_tags_settle_a_short_title(tmp_path):
    legacy_mp3(tmp_path / "2.mp3", "cp1251", "Группа крови на рукаве")
    assert tags_of(legacy_mp3(tmp_path / "1.mp3", "cp1251", "Я")).title == "Я"
    assert tags_of(legacy_mp3(tmp_path / "3.mp3", "cp1252", "Jóga")).title == "Jóga"


def test_ape_on_mp3_comes_before_id3v1(tmp_path):
    path, tags = bare_mp3(tmp_path / "a.mp3"), apev2.APEv2()
    tags.update({"Title": "A title of more than thirty letters", "Album Artist": "Ada"})
    tags.save(path)
    path.write_bytes(
        path.read_bytes() + b"TAG" + b"A title of more than thirty le".ljust(125, b"\0")
    )
    assert (tags_of(path).title, tags_of(path).artist) == (tags["Title"], "Ada")


def vorbis_credits(folder):
    return tagged(
        folder / "a.flac", artist=["Ada", "Bo"], albumartist="Players", composer="Bach",
        originaldate="1975-03", discnumber="2/3", tracknumber="07",
    )  # fmt: skip


def id3_credits(folder):
    tags = id3.ID3()
    texts = {"TPE1": "Ada feat. Bo", "TPE2": "Players", "TCOM": "Bach", "TDOR": "1975-03"}
    for name, text in (texts | {"TPOS": "2/3", "TRCK": "7/12"}).items():
        tags.add(id3.Frames[name](text=text))
    tags.save(bare_mp3(folder / "a.mp3"))
    return folder / "a.mp3"


def mp4_credits(folder):
    path = write(folder / "a.m4a", music(0, 1.0), encoding=Encoding("ipod", "aac", "fltp"))
    file, own = mutagen.File(path), "----:com.apple.iTunes:"
    file.update({"©ART": "Ada & Bo", "aART": "Players", "©wrt": "Bach"})
    file.update({"disk": [(2, 3)], "trkn": [(7, 12)]})
    file[f"{own}ARTISTS"] = [mp4.MP4FreeForm(b"Ada"), mp4.MP4FreeForm(b"Bo")]
    file[f"{own}ORIGINALDATE"] = [mp4.MP4FreeForm(b"1975-03")]
    file.save()
    return path


def asf_credits(folder):
    path = write(folder / "a.wma", music(0, 1.0), encoding=Encoding("asf", "wmav2", "fltp", 64_000))
    file = asf.ASF(path)
    file.update({"Author": "Ada; Bo", "WM/AlbumArtist": "Players", "WM/Composer": "Bach"})
    file.update({"WM/OriginalReleaseTime": "1975-03", "WM/PartOfSet": "2", "WM/TrackNumber": 7})
    file.save()
    return path


@pytest.mark.parametrize("make", [vorbis_credits, id3_credits, mp4_credits, asf_credits])
def test_credits_are_stored(library, tmp_path, make):
    library.index(make(tmp_path))
    [track] = library.tracks()
    assert (track.artists, track.album_artist, track.composer) == (("Ada", "Bo"), "Players", "Bach")
    assert (track.original_date, track.disc_number, track.track_number) == ("1975-03", 2, 7)
