"""`timbrel hide` and `timbrel unhide`"""

from typing import TYPE_CHECKING, Annotated

import typer

from timbrel.cli.terminal import counted, say

if TYPE_CHECKING:
    from timbrel import Library

Targets = Annotated[
    list[str] | None, typer.Argument(metavar="TRACK_OR_FOLDER", help="Tracks, files or folders.")
]
Genres = Annotated[
    list[str] | None, typer.Option(metavar="WORDS", help="All that `list --genre WORDS` lists.")
]


def hide(library: "Library", targets: Targets = None, genre: Genres = None) -> None:
    """Keep tracks, folders or genres out of every result and mix, with what is added later.

    \b
    Example:
      timbrel hide ~/Music/Audiobooks --genre Christmas
    """
    count = library.hide(targets or (), genres=genre or ())
    say(f"Hid {counted(count, 'track')}. `timbrel list --hidden` shows what is hidden.")


def unhide(library: "Library", targets: Targets = None, genre: Genres = None) -> None:
    """Undo `hide`.

    \b
    Example:
      timbrel unhide --genre Christmas
    """
    say(f"Brought back {counted(library.unhide(targets or (), genres=genre or ()), 'track')}.")
