"""`timbrel prune`"""

from typing import TYPE_CHECKING

from timbrel.cli.terminal import counted, say

if TYPE_CHECKING:
    from timbrel import Library


def prune(library: "Library") -> None:
    """Forget the tracks that the last scan marked as missing. Audio files are not touched.

    \b
    Example:
      timbrel list --missing
      timbrel prune
    """
    say(f"Removed {counted(library.prune(), 'missing track')}.")
