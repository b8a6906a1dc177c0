"""From what a user types to a track of the library."""

import os
import re
from collections.abc import Sequence

from timbrel.core.errors import UnknownTrackError
from timbrel.core.paths import PathLike, real_path
from timbrel.core.text import words_of
from timbrel.core.track import Track, label
from timbrel.store.catalogue import Catalogue, Entry

TrackRef = Track | int | PathLike

_CANDIDATES_SHOWN = 10
_CANDIDATES_READ = 2000


class AmbiguousTrackError(UnknownTrackError):
    def __init__(self, given: object, candidates: Sequence[Track], count: int) -> None:
        super().__init__(f"{str(given)!r} matches {count} tracks: add words, or give an id")
        self.details = [
            f"{track.id:>6}  {label(track)}" for track in candidates[:_CANDIDATES_SHOWN]
        ]


def track_id_in(given: TrackRef) -> int | None:
    if isinstance(given, Track):
        return given.id
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,18}", given):
        return int(given)
    return given if isinstance(given, int) else None


def find_entry(catalogue: Catalogue, given: TrackRef) -> Entry:
    """An id, else a path, else words from the tags. Only words leave out missing tracks."""
    track_id = track_id_in(given)
    if track_id and 0 < track_id < 1 << 62:
        for entry in catalogue.entries([track_id], missing_too=True):
            return entry
    if isinstance(given, Track | int):
        raise UnknownTrackError(f"no track has the id {track_id}")
    text = os.fspath(given)
    ids = [] if "\0" in text else catalogue.ids_at(real_path(text))
    entries = catalogue.entries(ids, missing_too=True)
    if not entries and isinstance(given, str) and not os.path.isfile(text):
        ids = catalogue.ids_matching({"any": text}).tolist()
        entries = _preferred(catalogue.entries(ids[:_CANDIDATES_READ]), text)
    if len(entries) > 1:
        count = len(ids) if len(ids) > _CANDIDATES_READ else len(entries)
        raise AmbiguousTrackError(text, [entry.track for entry in entries], count)
    if not entries and os.path.exists(text):
        raise UnknownTrackError(f"{text}: not in the library")
    if not entries:
        raise UnknownTrackError(f"no track or file matches {text!r}")
    return entries[0]


def _preferred(entries: list[Entry], text: str) -> list[Entry]:
    """A whole title settles it, so that "Help" can be named beside "Helpless"."""
    wanted = words_of(text)
    whole = [
        entry
        for entry in entries
        if wanted
        in (words_of(entry.track.title), words_of(f"{entry.track.artist} {entry.track.title}"))
    ]
    return whole or entries
