"""`timbrel playlist`"""

from typing import TYPE_CHECKING, Annotated

import typer

from timbrel.cli.options import Count, FocusOption, ListFormat, PerArtist, RelativeTo, TrackArgument
from timbrel.cli.results import print_results
from timbrel.cli.saving import Save, savable, save_as

if TYPE_CHECKING:
    from timbrel import Filter, Library


def playlist(
    library: "Library",
    where: "Filter",
    track: TrackArgument,
    to: Annotated[str | None, typer.Option(metavar="TRACK", help="End at this track.")] = None,
    number: Count = 20,
    kind: ListFormat = "m3u",
    focus: FocusOption = "all",
    per_artist: PerArtist = None,
    relative_to: RelativeTo = None,
    save: Save = None,
) -> None:
    """Make a radio from one track, or a gradual path between two.

    \b
    Example:
      timbrel playlist "clair de lune" --to "paranoid" -n 15 > evening.m3u8
    """
    where = savable(library, where, save)
    tracks = library.playlist(track, number, to=to, focus=focus, where=where, per_artist=per_artist)
    print_results(tracks, kind, relative_to)
    save_as(library, save, tracks)
