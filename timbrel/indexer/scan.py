"""Finding audio files. A file that is known and unchanged is never opened."""

import fnmatch
import logging
import os
import zlib
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from timbrel.errors import FileError

log = logging.getLogger(__name__)

AUDIO_SUFFIXES = frozenset(
    b"aac ac3 aif aifc aiff alac ape asf au caf dff dsf dts fla flac m4a m4b mka mp2 mp3 mp4 mpc "
    b"oga ogg opus rf64 shn snd spx tak tta w64 wav wave webm wma wv".split()
)
# Never audio to index, so not worth a look inside. Half-finished downloads are among them.
_OTHER_SUFFIXES = frozenset(
    b"accurip avi bmp crdownload cue db ffp gif htm html ini jpeg jpg json log lrc m3u m3u8 m4v md "
    b"md5 mid mkv mov nfo ogv part partial pdf pls png sfv tif tiff tmp toc txt url webp wmv wvc "
    b"xml zip".split()
)
_AUDIO_MARKS = (
    (0, b"ID3"), (0, b"fLaC"), (0, b"OggS"), (0, b"wvpk"), (0, b"MAC "), (0, b"DSD "),
    (0, b"\xff\xfb"), (0, b"\xff\xf3"), (0, b"0&\xb2u"), (4, b"ftypM4A"), (8, b"WAVE"), (8, b"AIF"),
)  # fmt: skip
_SYSTEM_FOLDERS = (b".Trash", b".git", b".AppleDouble", b"@eaDir", b"$RECYCLE.BIN", b"__MACOSX")


class Found(NamedTuple):
    path: bytes  # With links resolved.
    stamp: str
    sheets: tuple[bytes, ...] = ()  # The CUE sheets in its folder.
    siblings: tuple[bytes, ...] = ()  # The names of the audio there, where there are sheets.


def scan(roots: Mapping[Path, Sequence[str]], known: Container[bytes]) -> list[Found]:
    """Each audio file once, however many links lead to it, in the order of their paths.

    `roots` are real paths of folders or files, each with the patterns to leave out of it.
    """
    scanner = _Scanner(known)
    for root, excludes in roots.items():
        if root.is_dir():
            scanner.walk(os.fsencode(root), excludes)
        elif root.is_file():
            scanner.single(os.fsencode(root))
    return sorted(scanner.found.values())


def audio_files(folder: Path) -> list[Path]:
    return [Path(os.fsdecode(file.path)) for file in scan({folder: ()}, ())]


class _Scanner:
    def __init__(self, known: Container[bytes]) -> None:
        self._known = known
        self._folders: set[bytes] = set()
        self.found: dict[object, Found] = {}

    def single(self, path: bytes) -> None:
        folder, name = os.path.split(path)
        entries = [entry for entry in self._entries(folder) if _is_file(entry)]
        if _suffix(name) == b"cue":
            stem = os.path.splitext(name)[0]
            wanted = [e for e in entries if e.name.startswith(stem) and self._is_audio(e)]
        else:
            wanted = [entry for entry in entries if entry.name == name]
        self._add(wanted, entries)

    def walk(self, root: bytes, excludes: Sequence[str]) -> None:
        waiting = [(root, b"")]
        while waiting:
            folder, relative = waiting.pop()
            if folder in self._folders:
                continue
            self._folders.add(folder)
            files = []
            for entry in self._entries(folder):
                if excludes and _is_excluded(entry, relative + entry.name, excludes):
                    continue
                if _is_file(entry):
                    files.append(entry)
                elif os.path.isdir(entry.path) and not entry.name.startswith(_SYSTEM_FOLDERS):
                    waiting.append((_real(entry), relative + entry.name + b"/"))
            self._add([entry for entry in files if self._is_audio(entry)], files)

    def _entries(self, folder: bytes) -> list[os.DirEntry[bytes]]:
        try:
            with os.scandir(folder) as entries:
                listed = [entry for entry in entries if not entry.name.startswith(b"._")]
        except OSError as error:
            log.warning("%s", FileError.from_os(Path(os.fsdecode(folder)), error))
            return []
        return sorted(listed, key=lambda entry: entry.name)

    def _add(self, audio: list[os.DirEntry[bytes]], files: list[os.DirEntry[bytes]]) -> None:
        sheets = tuple(entry.path for entry in files if _suffix(entry.name) == b"cue")
        siblings, mark = tuple(e.name for e in files if sheets and self._is_audio(e)), ""
        if sheets:
            mark = f" {zlib.crc32(repr([_stamp(_status(sheet)) for sheet in sheets]).encode())}"
        for entry in audio:
            path = _real(entry)
            if status := _status(path):
                found = Found(path, _stamp(status) + mark, sheets, siblings)
                identity = (status.st_dev, status.st_ino) if status.st_nlink > 1 else path
                self.found[identity] = min(found, self.found.get(identity, found), key=self._rank)

    def _rank(self, found: Found) -> tuple[bool, bool, bytes]:
        """Of several ways to one file, the one already known wins, then one with a CUE sheet."""
        return found.path not in self._known, not found.sheets, found.path

    def _is_audio(self, entry: os.DirEntry[bytes]) -> bool:
        suffix = _suffix(entry.name)
        if suffix in AUDIO_SUFFIXES or entry.path in self._known:
            return True
        if suffix in _OTHER_SUFFIXES:
            return False
        try:
            with open(entry.path, "rb") as file:
                head = file.read(16)
        except OSError:
            return False
        return any(head.startswith(mark, at) for at, mark in _AUDIO_MARKS)


def _suffix(name: bytes) -> bytes:
    return name.rpartition(b".")[2].lower() if b"." in name else b""


def _is_file(entry: os.DirEntry[bytes]) -> bool:
    try:
        return entry.is_file()
    except OSError:  # A link that leads to itself.
        return False


def _real(entry: os.DirEntry[bytes]) -> bytes:
    return os.path.realpath(entry.path) if entry.is_symlink() else entry.path


def _status(path: bytes) -> os.stat_result | None:
    try:
        return os.stat(path)
    except OSError:
        return None


def _stamp(status: os.stat_result | None) -> str:
    # The time of the last change of any kind too: taggers can put the modification time back.
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}" if status else ""


def _is_excluded(entry: os.DirEntry[bytes], relative: bytes, patterns: Sequence[str]) -> bool:
    names = [os.fsdecode(name) for name in (entry.name, relative, entry.path)]
    return any(
        name == pattern or fnmatch.fnmatch(name, pattern.rstrip("/"))
        for pattern in patterns
        for name in names
    )
