"""Translating between MPD's songs and the library's tracks.

MPD names a song by its path in a music folder that it tells only over a socket, and that may be
mounted elsewhere. So a name is matched by its ending, and believed only if the length agrees too.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mpd import CommandError

from timbrel.core.paths import folded, real_path, shared_ending
from timbrel.core.text import one_line
from timbrel.core.track import Track

Song = dict[str, Any]

_LEEWAY_SECONDS = 2.5
_SHEET_TRACK = re.compile(r"(.+)/track([0-9]{4})")


class Place(NamedTuple):
    """How to queue a track."""

    uri: str
    position: int | None = None  # In the CUE sheet that `uri` is or holds.
    span: str | None = None  # Of the file, where MPD has no sheet.


class SongNames:
    def __init__(
        self, client: Any, named: Callable[[str], list[Track]], music: Path | None
    ) -> None:
        """`named` gives the library's tracks whose files have a name."""
        self._client, self._named = client, named
        with suppress(CommandError, KeyError, TypeError):
            told = client.config()
            music = music or Path(told if isinstance(told, str) else told["music_directory"])
        self._music = music
        # Local folders, and MPD's name for each.
        self._mounts: dict[Path, str] = {real_path(music): ""} if music else {}

    def track_of(self, song: Song) -> Track | None:
        uri, start = self._file_and_start(song)
        parts = uri.split("/")
        meant = real_path((self._music or Path("/")) / uri)
        tracks = self._named(meant.name) + self._named(posixpath.basename(uri))

        def agreement(track: Track) -> int:
            return shared_ending(parts, track.path.parts)

        def is_it(track: Track) -> bool:
            if track.is_part:
                is_inside = track.offset - 1 < start < track.offset + track.duration - 1
                return is_inside and (track.path == meant or agreement(track) >= min(2, len(parts)))
            is_named = agreement(track) >= min(2, len(parts)) or _has_title(song, track)
            return track.path == meant or (
                is_named and ("range" in song or _lasts_like(song, track))
            )

        def rank(track: Track) -> tuple[bool, int, bool]:
            return track.path == meant, agreement(track), _has_title(song, track)

        track = max(filter(is_it, tracks), key=rank, default=None)
        if track and (shared := agreement(track)):
            self._mounts[track.path.parents[shared - 1]] = "/".join(parts[:-shared])
        return track

    def place_of(self, track: Track) -> Place | None:
        """None for a track that MPD does not know."""
        for uri, is_likely in self._spellings(track.path):
            for song in self._listed(self._client.lsinfo, uri):
                if song.get("file") != uri:
                    continue
                if (
                    track.is_part
                    and _length(song) > track.offset + track.duration - _LEEWAY_SECONDS
                ):
                    return self._place_of_part(track, uri)
                is_named = is_likely or "/" in uri or _has_title(song, track)
                if is_named and _lasts_like(song, track):
                    return Place(uri)
        return None

    def _spellings(self, path: Path) -> Iterator[tuple[str, bool]]:
        """Names that MPD may have for a file, and whether a known folder leads to each."""
        if one_line(str(path)) != str(path):  # MPD's protocol cannot carry it.
            return
        known = [
            posixpath.join(prefix, path.relative_to(folder).as_posix())
            for folder, prefix in self._mounts.items()
            if path.is_relative_to(folder)
        ]
        yield from ((uri, True) for uri in known)
        endings = ("/".join(path.parts[first:]) for first in range(1, len(path.parts)))
        yield from ((uri, False) for uri in endings if not known)

    def _place_of_part(self, track: Track, uri: str) -> Place:
        folder = posixpath.dirname(uri)
        listed = [
            e
            for f in {folder, posixpath.dirname(folder)}
            for e in self._listed(self._client.lsinfo, f)
        ]
        names = (entry.get("playlist") or entry.get("directory") or "" for entry in listed)
        for sheet in dict.fromkeys([*(n for n in names if n.lower().endswith(".cue")), uri]):
            for position, song in enumerate(self._listed(self._client.listplaylistinfo, sheet)):
                if song["file"] == uri and abs(_start(song) - track.offset) < 1:
                    return Place(sheet, position)
        return Place(uri, span=f"{track.offset:.3f}:{track.offset + track.duration:.3f}")

    def _file_and_start(self, song: Song) -> tuple[str, float]:
        if in_sheet := _SHEET_TRACK.fullmatch(song["file"]):
            listed = self._listed(self._client.listplaylistinfo, in_sheet[1])
            for entry in listed[int(in_sheet[2]) - 1 :][:1]:
                return entry["file"], _start(entry)
        return song["file"], _start(song)

    @staticmethod
    def _listed(ask: Callable[[str], list[Song]], uri: str) -> list[Song]:
        try:
            return ask(uri)
        except CommandError as error:
            if "permission" in str(error):
                raise
            return []


def _start(song: Song) -> float:
    return float(song.get("range", "0").partition("-")[0])


def _length(song: Song) -> float:
    return float(song.get("duration") or song.get("time") or "inf")


def _lasts_like(song: Song, track: Track) -> bool:
    """MPD estimates the length of some MP3 files, and knows none for others."""
    is_near = abs(_length(song) - track.duration) <= _LEEWAY_SECONDS
    return is_near or _length(song) == float("inf") or _is_tagged_alike(song, track)


def _has_title(song: Song, track: Track) -> bool:
    return folded(str(song.get("title", ""))) == folded(track.title)


def _is_tagged_alike(song: Song, track: Track) -> bool:
    return _has_title(song, track) and bool(track.album) and song.get("album") == track.album
