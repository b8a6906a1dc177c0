"""Artists and albums, as the public API returns them."""

from dataclasses import dataclass
from typing import Any

from timbrel.core.track import Track


@dataclass(frozen=True, kw_only=True)
class Group:
    """An artist or an album."""

    artist: str
    album: str | None  # None for an artist.
    year: int | None  # An album's.
    track_count: int
    instruments: tuple[str, ...]  # Its usual ones; in a result, those shared with the example.
    tracks: tuple[Track, ...]  # In a result, the few that show the likeness best.
    score: float | None = None  # Only in a result, from 0 to 1.
    example_tracks: tuple[Track, ...] = ()  # The example's own that it is most like.

    def to_json(self) -> dict[str, Any]:
        plain = vars(self) | {"instruments": list(self.instruments)}
        for name in ("tracks", "example_tracks"):
            plain[name] = [track.to_json() for track in getattr(self, name)]
        dropped = () if self.album is not None else ("album", "year")
        return {name: value for name, value in plain.items() if name not in dropped}
