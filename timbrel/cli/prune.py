"""`timbrel prune`"""

from typing import TYPE_CHECKING

from timbrel.cli.terminal import counted, note, say

if TYPE_CHECKING:
    from timbrel import Library


def prune(library: "Library") -> None:
    """Forget the tracks that the last scan marked as missing. Audio files are not touched.

    \b
    Example:
      timbrel list --missing
      timbrel prune
    """
    removed = library.prune()
    say(f"Removed {counted(removed, 'missing track')}.")
    if not removed:
        note("`timbrel index` marks the tracks whose files are gone.")
