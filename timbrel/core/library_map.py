"""The map of a library, as the public API returns it."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Point(NamedTuple):
    id: int  # The track's.
    x: float  # Both from 0 to 1.
    y: float
    region: int  # In `Map.regions`.


@dataclass(frozen=True)
class Region:
    name: str
    instruments: tuple[str, ...]
    x: float
    y: float
    track_count: int


@dataclass(frozen=True)
class Map:
    tracks: list[Point]
    regions: list[Region]

    def to_json(self) -> dict[str, Any]:
        return {
            "tracks": [
                {"id": n, "x": x, "y": y, "region": region} for n, x, y, region in self.tracks
            ],
            "regions": [vars(r) | {"instruments": list(r.instruments)} for r in self.regions],
        }
