"""What the public API says of a library and of an indexing run."""

from dataclasses import dataclass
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


@dataclass(frozen=True, kw_only=True)
class Status:
    tracks: int  # Those that can be found; the missing are not among them.
    missing: int
    waiting: int = 0  # Tracks that the library's model has yet to analyse.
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
