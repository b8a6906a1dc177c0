"""The values that the public API returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from timbrel.instruments import PRESENT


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
    offset: float  # Where a track from a CUE sheet starts in its file.
    duration: float
    is_part: bool  # Whether it shares its file with other tracks.
    thumbnail: Span
    instruments: dict[str, float] = field(hash=False)  # The probability of every instrument.

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"path": str(self.path), "thumbnail": dict(vars(self.thumbnail))}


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


@dataclass(frozen=True)
class Problem:
    path: Path
    reason: str

    def to_json(self) -> dict[str, str]:
        return {"path": str(self.path), "reason": self.reason}


@dataclass(frozen=True)
class Progress:
    """Files done, of those that need work."""

    done: int
    total: int


@dataclass(frozen=True, kw_only=True)
class Status:
    tracks: int  # Those that can be found; the missing are not among them.
    missing: int
    failed: list[Problem]
    warnings: list[Problem]
    folders: list[Path]
    model: str | None
    new_model: str | None  # A model that reanalysis would change to.
    indexing: Progress | None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "failed": [problem.to_json() for problem in self.failed],
            "warnings": [problem.to_json() for problem in self.warnings],
            "folders": [str(folder) for folder in self.folders],
            "indexing": self.indexing and dict(vars(self.indexing)),
        }


@dataclass(kw_only=True)
class IndexReport:
    """What became of the files seen: each is added, updated, moved, unchanged or failed."""

    seen: int = 0
    added: int = 0
    updated: int = 0
    moved: int = 0
    unchanged: int = 0
    failed: int = 0
    analysed: int = 0  # Tracks, where the others count files.
    missing: int = 0


def label(track: Track) -> str:
    return " - ".join(filter(None, [track.artist, track.title]))


def playing(instruments: dict[str, float]) -> list[str]:
    """The instruments that count as present, the surest first."""
    present = [name for name, score in instruments.items() if score >= PRESENT]
    return sorted(present, key=lambda name: -instruments[name])
