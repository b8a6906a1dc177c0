from dataclasses import replace

import pytest

from tests.kit import PIECES, titles
from timbrel import TimbrelError
from timbrel.search.m3u import playlist_text, read_playlist


def paths_in(playlist):
    return [path for path, _ in read_playlist(playlist, pytest.fail)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"])
@pytest.mark.parametrize(
    "line",
    [
        "Café/a b.mp3",
        "Café\\a b.mp3",
        "../{name}/Café/a b.mp3",
        "{root}/Café/a b.mp3",
        "file://{root}/Caf%C3%A9/a%20b.mp3",
        "D:\\Music\\Café\\a b.mp3",
    ],
)
def test_playlists_as_players_save_them(tmp_path, encoding, line):
    (tmp_path / "Café").mkdir()
    (tmp_path / "Café" / "a b.mp3").touch()
    text = f"#EXTM3U\r\n#EXTINF:1,x\r\n{line.format(root=tmp_path, name=tmp_path.name)}\r\n\r\n"
    (tmp_path / "list.m3u").write_bytes(text.encode(encoding))
    assert paths_in(tmp_path / "list.m3u") == [tmp_path / "Café" / "a b.mp3"]


@pytest.mark.parametrize("relative", [False, True])
def test_any_name_survives_writing_and_reading(demo, tmp_path, relative):
    paths = [
        tmp_path / name
        for name in ("#1.mp3", "two\nlines.mp3", "caf\udce9.mp3", "100%20.mp3", " é.mp3")
    ]
    for path in paths:
        path.touch()
    tracks = [replace(demo.track(1), path=path, title="a\nb") for path in paths]
    text = playlist_text(tracks, tmp_path if relative else None)
    assert len(text.splitlines()) == 1 + 2 * len(paths)
    (tmp_path / "list.m3u8").write_text(text, encoding="utf-8")
    assert paths_in(tmp_path / "list.m3u8") == paths


def test_a_playlist_is_its_tracks_as_examples(demo, tmp_path, caplog):
    (tmp_path / "list.m3u").write_text(f"{PIECES[0]}\ngone.mp3\n{PIECES[4]}\n")
    assert titles(demo.search(tmp_path / "list.m3u")) == titles(demo.search([PIECES[0], PIECES[4]]))
    assert "gone.mp3" in caplog.text
    (tmp_path / "list.m3u").write_text("gone.mp3")
    with pytest.raises(TimbrelError, match=r"list\.m3u: it leads to no audio"):
        demo.search(tmp_path / "list.m3u")
