"""The examples that show no output, run as they stand on music that has the names they use."""

import csv
import io
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

import timbrel
from tests.kit import DEMO, music, tagged, write
from tests.manual.pages import PAGES, ROOT, blocks
from tests.manual.transcripts import OWN_MUSIC, examples_in
from tests.servers.navidrome import PASSWORD, USER, navidrome, song_of
from timbrel.cli import app

SONGS = [
    ("So What", "Miles Davis", "Kind of Blue"),
    ("Blue in Green", "Miles Davis", "Kind of Blue"),
    ("Clair de lune", "Pianist", "Suite"),
    ("Paranoid", "Band", "Loud"),
    ("Born to Run", "Singer", "Road"),
    ("Laps", "Runner", "Workout"),
    ("Picking", "Trio", "Bluegrass"),
    ("Chapter One", "Reader", "Audiobooks"),
]
# These never end, take minutes, or need a speaker, a player or a cluster. Other tests run them.
ONLY_PARSED = re.compile(r"timbrel (serve|mpd|train)|--play|--scheduler|mine\.npz|kazoo")
WRITING = re.compile(r"(?:-o|--reel|--plot|--excerpts|backup|export) (\S+)")
EXAMPLES = [
    pytest.param(block, id=f"{page.stem}-{number}")
    for page in PAGES
    for number, block in enumerate(blocks(page, "sh"))
    if re.search("^timbrel ", block, re.MULTILINE)
]


@pytest.fixture(scope="module")
def owner(tmp_path_factory):
    """A home folder, and a library of its music."""
    home = tmp_path_factory.mktemp("home")
    for number, (title, artist, album) in enumerate(SONGS):
        path = home / "Music" / album / f"{title}.flac"
        tags = {"title": title, "artist": artist, "album": album, "bpm": "170"}
        tagged(path, number, 6.0, performer=f"{artist} (piano)", **tags)
    write(home / "song.flac", music(9, 30.0))
    write(home / "song.mp3", music(9))
    (home / "party.m3u").write_text("\n".join(map(str, (home / "Music").glob("[KS]*/*"))))
    with timbrel.Library(home / "indexed") as library:
        library.index(home / "Music", jobs=1)
    return home


@pytest.fixture
def server(owner, tmp_path, monkeypatch, library):
    """The address of a mock that the owner's library is connected to."""
    monkeypatch.chdir(owner)
    monkeypatch.setenv("HOME", str(owner))
    monkeypatch.delenv("XDG_DATA_HOME")
    monkeypatch.setenv("TIMBREL_LIBRARY", str(shutil.copytree(owner / "indexed", tmp_path / "own")))
    monkeypatch.setenv("TIMBREL_PASSWORD", PASSWORD)
    with timbrel.Library(tmp_path / "own") as own:
        songs = [song_of(track, track.path.stat().st_size) for track in own.tracks()]
        with navidrome(songs) as mock:
            timbrel.connect(own, mock.url, user=USER, password=PASSWORD)
            yield mock.url


def arguments_of(line, variables):
    """As a shell would pass them, without the redirection."""
    words = shlex.split(line.partition(" > ")[0], comments=True)[1:]
    return [os.path.expanduser(variables.get(word, word)) for word in words]


def parse(command, arguments):
    while hasattr(command, "commands"):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    command.make_context("timbrel", arguments)


@pytest.mark.parametrize("block", EXAMPLES)
def test_the_commands_work(block, server):
    block = re.sub(r"http://localhost:\d+ --user me", f"{server} --user {USER}", block)
    block = block.replace("\\\n", "")
    variables = {f"${name}": value for name, value in re.findall(r"^(\w+)=(\S+)$", block, re.M)}
    for line in re.findall("^timbrel .*", block, re.MULTILINE):
        arguments = arguments_of(line, variables)
        if ONLY_PARSED.search(line):
            parse(typer.main.get_command(app), arguments)
        else:
            done = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert done.exit_code == 0, f"{line}\n{done.output}"
            check_output(line, done)


def check_output(line, done):
    """What holds for any music: it says or writes something, and a file is what its name says."""
    written = [Path(name).expanduser() for name in WRITING.findall(line)]
    assert written or done.output, line
    for path in written:
        is_empty_result = "--excerpts" in line and not done.stdout
        assert is_empty_result or (any(path.iterdir()) if path.is_dir() else path.stat().st_size)
    if re.search(r"> \S+\.m3u8?\b", line):
        header, *entries = done.stdout.splitlines()
        files = [entry for entry in entries if not entry.startswith("#")]
        assert header == "#EXTM3U"
        assert files, line
        assert all(map(os.path.isfile, files)), line
    if "--format csv" in line:
        header, *rows = csv.reader(io.StringIO(done.stdout))
        assert {len(row) for row in rows} == {len(header)}, line


def test_what_is_shown_of_other_music_can_still_be_asked():
    for page in PAGES:
        for example in examples_in(page.read_text(encoding="utf-8")):
            if example.kind == OWN_MUSIC and example.code.startswith("timbrel "):
                parse(typer.main.get_command(app), arguments_of(example.code, {}))


def test_the_python_example_works(tmp_path, monkeypatch, capsys, library):
    monkeypatch.chdir(tmp_path)
    Path("timbrel").symlink_to(DEMO.parent)
    [example] = blocks(ROOT / "docs" / "python.md", "python")
    exec(example, {})
    scores = [float(line.split()[0]) for line in capsys.readouterr().out.splitlines()]
    assert len(scores) == 3
    assert scores == sorted(scores, reverse=True)
