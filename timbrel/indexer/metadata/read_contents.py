"""Looking into a file without decoding it: which audio it holds, cut into which tracks."""

import os
from collections.abc import Callable
from pathlib import Path

from timbrel.audio.decode import AudioFile
from timbrel.core.charsets import read_limited
from timbrel.core.errors import FileError
from timbrel.core.file_contents import Contents
from timbrel.indexer.metadata import cue_sheets
from timbrel.indexer.metadata.tags import as_tags, read_tags
from timbrel.indexer.scan import Found


def read_contents(found: Found, tick: Callable[[], None]) -> Contents:
    path = Path(os.fsdecode(found.path))
    with AudioFile(path) as audio:
        texts = read_tags(path, audio.metadata)
        digest, duration = audio.digest(tick), audio.packet_seconds
    warnings: list[str] = []
    listed = _from_sheets(path, found, warnings) or _embedded(texts.get("cuesheet"), warnings)
    inside = [track for track in listed if (track.start or 0) < (duration or float("inf"))]
    if len(inside) < len(listed):
        warnings.append("its CUE sheet has tracks that start after its end, so it is one track")
        listed = []
    if len(listed) == 1 and not listed[0].start:
        tracks = {0.0: as_tags(listed[0].tags | texts)}
    else:
        album = {"album": texts.get("title", "")} | texts
        tracks = {
            track.start or 0.0: as_tags(album | {"title": f"Track {track.number}"} | track.tags)
            for track in listed
        }
    return Contents(digest, tracks or {0.0: as_tags(texts)}, "; ".join(warnings) or None)


def _from_sheets(path: Path, found: Found, warnings: list[str]) -> list[cue_sheets.SheetTrack]:
    siblings = [os.fsdecode(name) for name in found.siblings]
    sheets = [Path(os.fsdecode(sheet)) for sheet in found.sheets]
    complaints = []
    for file in sorted(sheets, key=lambda sheet: not _named_after(sheet, path.name)):
        # A sheet that says nothing usable is held against its namesake, else the folder's first.
        owners = [name for name in siblings if _named_after(file, name)]
        owners = owners or siblings[:1]
        try:
            sheet = cue_sheets.read_sheet(read_limited(file, cue_sheets.MAX_BYTES), siblings)
            meant = {name: cue_sheets.resolve(name, siblings) for name in sheet.files}
            if not any(meant.values()):
                is_renamed = _named_after(file, path.name) or len(siblings) == 1
                if len(meant) > 1 or not is_renamed:
                    raise cue_sheets.SheetError(f"it names {sheet.files[0]!r}, which is not there")
                meant = dict.fromkeys(meant, path.name)
        except (cue_sheets.SheetError, FileError) as error:
            if path.name in owners:
                reason = error.reason if isinstance(error, FileError) else error
                complaints.append(f"CUE sheet {file.name!r} is not used: {reason}")
            continue
        if tracks := [track for track in sheet.tracks if meant[track.file] == path.name]:
            if sheet.code_page:
                warnings.append(
                    f"CUE sheet {file.name!r} is not Unicode and was read as {sheet.code_page}: "
                    "if its titles look wrong, save it as UTF-8"
                )
            return tracks
    warnings += complaints
    return []


def _embedded(text: str | None, warnings: list[str]) -> list[cue_sheets.SheetTrack]:
    try:
        tracks = cue_sheets.parse_tracks(text[: cue_sheets.MAX_BYTES]) if text else []
    except cue_sheets.SheetError as error:
        warnings.append(f"the CUE sheet in its tags is not used: {error}")
        return []
    return tracks if len({track.file for track in tracks}) == 1 else []


def _named_after(sheet: Path, name: str) -> bool:
    return sheet.stem.casefold() in (name.casefold(), Path(name).stem.casefold())
