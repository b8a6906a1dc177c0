"""Turning what a user gives (tracks, files, folders, playlists, stretches) into sounds."""

import logging
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from timbrel.core.errors import FileError, TimbrelError, UsageError
from timbrel.core.records.analysis import Analysis
from timbrel.core.records.track import Track
from timbrel.core.system.paths import real_path
from timbrel.core.text.cleaning import clock
from timbrel.search.examples.example import Example, part_named, sound_of
from timbrel.search.examples.pieces import Piece, PieceFinder
from timbrel.search.examples.playlist_formats import Listed
from timbrel.search.lookup import TrackRef, find_entry, track_id_in
from timbrel.search.sound import Sound
from timbrel.store import model_files
from timbrel.store.tracks import blobs
from timbrel.store.tracks.catalogue import Catalogue, Entry
from timbrel.store.tracks.passages import CONTENT

log = logging.getLogger(__name__)

Given = TrackRef | Example

MOST_OUTSIDE_FILES = 200
_ROUNDING_SECONDS = 0.01
_NO_AUDIO = "it leads to no audio"


class ExampleReader:
    def __init__(self, catalogue: Catalogue, model_folder: Path) -> None:
        self._catalogue = catalogue
        self._model_folder = model_folder
        self._piece_finder = PieceFinder(catalogue)

    def sounds(
        self, examples: Sequence[Given], start: float | None = None, end: float | None = None
    ) -> list[Sound]:
        """A folder or a playlist gives many. The times are those of the first example."""
        sounds = []
        if start is not None or end is not None:
            if not examples:
                raise UsageError("a start or an end needs an example")
            sounds, examples = [self.stretch(examples[0], start, end)], examples[1:]
        for given in examples:
            if part := part_named(given):
                sounds.append(self.stretch(*part))
            else:
                sounds += self._whole(given)
        return sounds

    def stretch(self, given: Given, start: float | None, end: float | None) -> Sound:
        """Times count from the start of the track."""
        if start is None:
            start = 0.0
        if end is not None and end < start:
            raise UsageError(f"the passage is reversed: it must end after its start at {start:g} s")
        has_sound_end = end is None or start < end < math.inf
        if not (0 <= start < math.inf and has_sound_end):
            raise UsageError("a passage must start at 0 or later, and end after its start")
        if isinstance(given, Example) or part_named(given):
            raise UsageError("a passage needs a track or a file, and one pair of times")
        if path := self._path_in(given):
            return self._stretch_of_file(path, start, end)
        entry = find_entry(self._catalogue, given)
        track = entry.track
        if start >= track.duration:
            raise UsageError(f"{track.title!r} ends at {clock(track.duration)}, before the passage")
        is_stretch = start > 0 or (end is not None and end < track.duration)
        if end is None or end > track.duration:
            end = track.duration
        sound = self._heard(track.path, track.offset + start, track.offset + end, (entry,))
        return replace(sound, is_stretch=is_stretch)

    def with_short_vectors(self, sounds: Sequence[Sound]) -> list[Sound]:
        """A track that lacks passages is analysed for it."""
        lacking = [sound.tracks[0].id for sound in sounds if not len(sound.short_vector)]
        stored = {row.id: row.passages for row in self._catalogue.rows(lacking, (CONTENT,))}
        whole = []
        for sound in sounds:
            if len(sound.short_vector):
                whole.append(sound)
            elif blob := stored.get(sound.tracks[0].id):
                passages = blobs.read_passages(blob, len(self._catalogue.model.instruments))
                whole.append(replace(sound, short_vector=passages.whole_vector()))
            else:
                heard = self.stretch(sound.tracks[0].track, None, None)
                whole.append(replace(sound, short_vector=heard.short_vector))
        return whole

    def pieces(self, given: TrackRef) -> list[Piece]:
        """All that it names, in order and with repeats."""
        path = self._path_in(given)
        if path is None:
            entry = find_entry(self._catalogue, given)
            return [Piece(entry.track.path, Listed(""), entry)]
        pieces = self._piece_finder.pieces_in(path)
        outside = len({piece.file for piece in pieces if piece.file and not piece.entry})
        if outside > MOST_OUTSIDE_FILES:
            reason = f"{outside} of its files are not indexed; the limit is {MOST_OUTSIDE_FILES}"
            raise FileError(path, reason)
        if not pieces:
            raise FileError(path, _NO_AUDIO)
        return pieces

    def analysis(
        self, path: Path, start: float = 0.0, end: float | None = None
    ) -> tuple[Analysis, dict[str, float]]:
        """Also the instruments' probabilities, with what was learned."""
        from timbrel.indexer.file_analysis import analyse_file, load_model  # Slow to import.
        from timbrel.learning.stored import corrected

        info = self._catalogue.model
        if not model_files.model_path(info.id, self._model_folder).exists():
            raise TimbrelError(
                f"this library's model ({info.id}) is not installed, so only whole indexed tracks "
                "can be examples: run `timbrel index --reanalyse`"
            )
        analysis = analyse_file(path, load_model(info.id, self._model_folder), start, end)
        instruments = dict(zip(info.instruments, analysis.scores.tolist(), strict=True))
        return analysis, instruments | corrected(self._catalogue, analysis)

    def _whole(self, given: Given) -> list[Sound]:
        if isinstance(given, Example):
            return [sound_of(given)]
        if (path := self._path_in(given)) is None:
            return [self._stored(find_entry(self._catalogue, given))]
        sounds = []
        pieces = self.pieces(given)
        distinct = {
            each.entry or (each.file, each.listed.start, each.listed.end): each for each in pieces
        }
        for file, listed, entry in distinct.values():
            try:
                if entry:
                    sounds.append(self._stored(entry))
                elif file:
                    sounds.append(self._heard(file, listed.start or 0.0, listed.end))
            except FileError as error:
                if file == path:
                    raise
                log.warning("%s", error)
        if not sounds:
            raise FileError(path, _NO_AUDIO)
        return sounds

    def _path_in(self, given: TrackRef) -> Path | None:
        """A number means a track, even where a file has that name."""
        if isinstance(given, Track) and not given.id and not given.is_part:
            given = given.path  # It is not in the library.
        if not isinstance(given, str | os.PathLike):
            return None
        if not os.path.exists(os.path.expanduser(given)):
            return None
        track_id = track_id_in(given)
        if track_id and self._catalogue.entries([track_id]):
            return None
        return real_path(given)

    def _at(self, path: Path) -> list[Entry]:
        return self._catalogue.entries(self._catalogue.ids_at(path), any_state=True)

    def _stored(self, entry: Entry) -> Sound:
        model_id = self._catalogue.model.id
        return Sound(
            model_id, entry.vector, entry.fingerprint, entry.scores("instruments"), (entry,)
        )

    def _heard(
        self, path: Path, start: float = 0.0, end: float | None = None, own: tuple[Entry, ...] = ()
    ) -> Sound:
        analysis, instruments = self.analysis(path, start, end)
        is_cut_short = end is not None and start + analysis.duration > end - _ROUNDING_SECONDS
        return Sound(
            analysis.model_id,
            analysis.vector,
            analysis.fingerprint,
            instruments,
            own,
            analysis.passages.whole_vector(),
            is_stretch=start > 0 or is_cut_short,
        )

    def _stretch_of_file(self, path: Path, start: float, end: float | None) -> Sound:
        from timbrel.audio.decode import AudioFile

        inside = [entry for entry in self._at(path) if _overlaps(entry, start, end)]
        try:
            return self._heard(path, start, end, tuple(inside))
        except FileError as error:
            with AudioFile(path) as audio:  # Only now, as a file may understate its length.
                length = audio.stated_duration
            if 0 < length <= start:
                raise FileError(path, f"it ends at {clock(length)}, before the passage") from error
            raise


def _overlaps(entry: Entry, start: float, end: float | None) -> bool:
    """With a passage of its file."""
    track = entry.track
    if end is not None and end <= track.offset:
        return False
    return start < track.offset + track.duration
