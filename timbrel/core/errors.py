"""The errors that users are meant to see."""

import os
from collections.abc import Sequence
from pathlib import Path


class TimbrelError(Exception):
    """Something went wrong that the user can act on. The message names the thing and the cause."""

    details: Sequence[str] = ()  # Lines to show under the message.


class UsageError(TimbrelError):
    """An argument makes no sense, whatever the library holds."""


class UnknownTrackError(TimbrelError):
    """No track of the library answers to what was given."""


class FileError(TimbrelError):
    """A file cannot be used."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}"

    @classmethod
    def from_os(cls, path: Path, error: OSError) -> "FileError":
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
        return cls(path, cause[:1].lower() + cause[1:])
