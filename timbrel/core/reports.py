"""What the public API says of a library and of an indexing run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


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


@dataclass(frozen=True)
class Unmatched:
    """Tracks that have no id on the server, for one reason."""

    reason: str
    tracks: int
    example: Path


@dataclass(frozen=True, kw_only=True)
class ServerStatus:
    url: str
    user: str
    songs: int  # On the server.
    matched: int  # Tracks.
    unmatched: list[Unmatched]

    def to_json(self) -> dict[str, Any]:
        unmatched = [vars(each) | {"example": str(each.example)} for each in self.unmatched]
        return vars(self) | {"unmatched": unmatched}


@dataclass(frozen=True, kw_only=True)
class Status:
    tracks: int  # Those that can be found; the missing and the hidden are not among them.
    missing: int
    waiting: int = 0  # Tracks that the library's model has yet to analyse.
    failed: list[Problem]
    warnings: list[Problem]
    folders: list[Path]
    model: str | None
    new_model: str | None  # A model that reanalysis would change to.
    indexing: Progress | None
    hidden: int = 0
    hidden_folders: list[Path] = field(default_factory=list)
    hidden_genres: list[str] = field(default_factory=list)
    server: ServerStatus | None = None  # The connected Subsonic server.

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "failed": [problem.to_json() for problem in self.failed],
            "warnings": [problem.to_json() for problem in self.warnings],
            "folders": [str(folder) for folder in self.folders],
            "indexing": self.indexing and dict(vars(self.indexing)),
            "hidden_folders": [str(folder) for folder in self.hidden_folders],
            "server": self.server and self.server.to_json(),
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
