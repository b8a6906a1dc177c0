"""Listing a library's files, each with a stamp. One that is known is not opened."""

import os
import zlib
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from timbrel.audio.folders import (
    Entry,
    files_in,
    identity,
    is_audio,
    resolved,
    status_of,
    suffix_of,
    walk,
)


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


class _Scanner:
    def __init__(self, known: Container[bytes]) -> None:
        self._known = known
        self._folders: set[bytes] = set()
        self.found: dict[object, Found] = {}

    def single(self, path: bytes) -> None:
        folder, name = os.path.split(path)
        entries = files_in(folder)
        if suffix_of(name) == b"cue":
            stem = os.path.splitext(name)[0]
            wanted = [e for e in entries if e.name.startswith(stem) and self._is_audio(e)]
        else:
            wanted = [entry for entry in entries if entry.name == name]
        self._add(wanted, entries)

    def walk(self, root: bytes, excludes: Sequence[str]) -> None:
        for files in walk(root, excludes, self._folders):
            self._add([entry for entry in files if self._is_audio(entry)], files)

    def _add(self, audio: list[Entry], files: list[Entry]) -> None:
        sheets = tuple(entry.path for entry in files if suffix_of(entry.name) == b"cue")
        siblings, mark = tuple(e.name for e in files if sheets and self._is_audio(e)), ""
        if sheets:
            mark = f" {zlib.crc32(repr([_stamp(status_of(sheet)) for sheet in sheets]).encode())}"
        for entry in audio:
            path = resolved(entry)
            if status := status_of(path):
                found = Found(path, _stamp(status) + mark, sheets, siblings)
                key = identity(path, status)
                self.found[key] = min(found, self.found.get(key, found), key=self._rank)

    def _rank(self, found: Found) -> tuple[bool, bool, bytes]:
        """Of several ways to one file, the one already known wins, then one with a CUE sheet."""
        return found.path not in self._known, not found.sheets, found.path

    def _is_audio(self, entry: Entry) -> bool:
        return entry.path in self._known or is_audio(entry)


def _stamp(status: os.stat_result | None) -> str:
    # The time of the last change of any kind too: taggers can put the modification time back.
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}" if status else ""
