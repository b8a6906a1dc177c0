"""CUE sheets: which tracks an album in one file holds."""

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from timbrel.core.charsets import lines_of, readings
from timbrel.core.errors import TimbrelError
from timbrel.core.text import clean_tag

MAX_BYTES = 1 << 20
MAX_TRACKS = 999

_FRAMES_A_SECOND = 75
_TAG_OF = {"TITLE": "title", "PERFORMER": "artist", "GENRE": "genre", "DATE": "date"}
_COMMAND = re.compile(r"(?:REM\s+(?=GENRE|DATE))?(\w+)\s*(.*)", re.IGNORECASE | re.DOTALL)
_INDEX = re.compile(r"([0-9]{1,3})\s+([0-9]{1,5}):([0-9]{1,2})[:.]([0-9]{1,2})")
_FILE_TYPE = re.compile(r"\s(WAVE?|MP3|AIFF|FLAC|APE|BINARY|MOTOROLA)\Z", re.IGNORECASE)


class SheetError(TimbrelError):
    """The sheet cannot be followed."""


@dataclass
class SheetTrack:
    number: int
    file: str = ""  # The name alone, without folders.
    start: float | None = None
    tags: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    tracks: list[SheetTrack]
    code_page: str | None = None  # Where it had to be guessed.

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(track.file for track in self.tracks))


def read_sheet(data: bytes, siblings: Sequence[str]) -> Sheet:
    """Parse the reading of `data` whose file names are among `siblings`, else the likeliest."""
    sheets = []
    for text, code_page in readings(data):
        try:
            sheets.append(Sheet(parse_tracks(text), code_page))
        except SheetError:
            if not sheets:
                raise
        if all(resolve(name, siblings) for name in sheets[-1].files):
            return sheets[-1]
    return sheets[0]


def parse_tracks(text: str) -> list[SheetTrack]:
    album: dict[str, str] = {}
    tracks: list[SheetTrack] = []
    file, current, tags = None, None, album
    for line in lines_of(text):
        if not (found := _COMMAND.fullmatch(line)):
            continue
        command, value = found[1].upper(), found[2]
        if command == "FILE":
            file = re.split(r"[\\/]", _unquoted(_FILE_TYPE.sub("", value).strip()))[-1]
        elif command == "TRACK":
            current = SheetTrack(len(tracks) + 1)
            tags = current.tags
            if not re.search("MODE|CDG|CDI", value.upper()):
                tracks.append(current)
            if len(tracks) > MAX_TRACKS:
                raise SheetError(f"more than the limit of {MAX_TRACKS} tracks")
        elif command == "INDEX":
            index = _INDEX.fullmatch(value)
            if not index or current is None or file is None:
                raise SheetError(f"cannot use the line {line[:60]!r}")
            number, minutes, seconds, frames = map(int, index.groups())
            if number == 1:  # The gap before it may lie in the file before.
                current.file, current.start = (
                    file,
                    60 * minutes + seconds + frames / _FRAMES_A_SECOND,
                )
        elif command in _TAG_OF:
            tags[_TAG_OF[command]] = clean_tag(_unquoted(value))
    _check(tracks)
    album["album"] = album.pop("title", "")
    for track in tracks:
        track.tags = {tag: text for tag, text in (*album.items(), *track.tags.items()) if text}
    return tracks


def resolve(name: str, siblings: Sequence[str]) -> str | None:
    """The file that a sheet means. Albums are converted after ripping, so the ending may differ."""

    def plain(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    def stem(text: str) -> str:
        return os.path.splitext(plain(text))[0]

    for key in (str, plain, stem):
        if matches := [sibling for sibling in siblings if key(sibling) == key(name)]:
            return matches[0]
    return None


def _unquoted(value: str) -> str:
    if value[:1] in ('"', "“"):
        end = max(value.rfind('"'), value.rfind("”"))
        return value[1:end] if end > 0 else value[1:]
    return value


def _check(tracks: list[SheetTrack]) -> None:
    if not tracks:
        raise SheetError("it lists no audio track")
    for track in tracks:
        if track.start is None:
            raise SheetError(f"track {track.number} has no INDEX 01")
    in_files = sorted(tracks, key=lambda track: track.file)
    for before, after in pairwise(in_files):
        if before.file == after.file and (after.start or 0) <= (before.start or 0):
            raise SheetError(f"track {after.number} does not start after track {before.number}")
