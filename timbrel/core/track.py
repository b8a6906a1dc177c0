"""Tracks and matches, as the public API returns them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from timbrel.core.instruments import PRESENT


@dataclass(frozen=True)
class Span:
    """Seconds from the start of a track."""

    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Track:
    id: int
    path: Path
    title: str
    artist: str
    album: str
    genre: str
    year: int | None
    artists: tuple[str, ...] = ()  # Each of those that `artist` credits.
    album_artist: str = ""
    composer: str = ""
    original_date: str = ""  # Of the first release: a year, a month or a day, as in ISO 8601.
    disc_number: int | None = None
    track_number: int | None = None
    offset: float  # Where a track from a CUE sheet starts in its file.
    duration: float
    is_part: bool  # Whether it shares its file with other tracks.
    thumbnail: Span
    instruments: dict[str, float] = field(hash=False)  # The probability of every instrument.

    def to_json(self) -> dict[str, Any]:
        plain = {"path": str(self.path), "artists": list(self.artists)}
        return vars(self) | plain | {"thumbnail": dict(vars(self.thumbnail))}


@dataclass(frozen=True, kw_only=True)
class Match:
    track: Track
    score: float  # From 0 to 1; higher is closer.
    shared: tuple[str, ...]  # Instruments of both the example and the track.
    added: tuple[str, ...]  # Of the track alone.
    lacking: tuple[str, ...]  # Of the example alone.

    def to_json(self) -> dict[str, Any]:
        lists = {name: list(getattr(self, name)) for name in ("shared", "added", "lacking")}
        return self.track.to_json() | {"score": self.score} | lists


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """A track's course. Each list cuts the track into equal slices, with values from 0 to 1."""

    instruments: dict[str, list[float]]
    waveform: list[float]

    def notable(self, track: Track) -> list[str]:
        """The instruments worth a row: likely in the track or in some passage, the surest first."""
        names = sorted(track.instruments, key=lambda name: -track.instruments[name])
        return names[:3] + [
            name
            for name in names[3:]
            if track.instruments[name] >= PRESENT / 2 or max(self.instruments[name]) >= PRESENT
        ]


def label(track: Track) -> str:
    return " - ".join(filter(None, [track.artist, track.title]))


def playing(instruments: dict[str, float]) -> list[str]:
    """The instruments that count as present, the surest first."""
    present = [name for name, score in instruments.items() if score >= PRESENT]
    return sorted(present, key=lambda name: -instruments[name])
