"""What a file says of itself: the record that workers read and the store keeps."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Tags:
    title: str = ""
    artist: str = ""
    album: str = ""
    genre: str = ""
    year: int | None = None


@dataclass(frozen=True)
class Contents:
    """What a file holds, as far as can be told without decoding it."""

    digest: bytes
    tracks: dict[float, Tags]  # By offset, rising.
    sheet_warning: str | None = None

    @property
    def cuts(self) -> str:
        return json.dumps(list(self.tracks))
