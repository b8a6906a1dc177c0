"""The terms of a query. The command line and the routes derive their parameters from these."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Literal, get_args

Focus = Literal["all", "harmonic", "percussive"]
FOCUSES: tuple[Focus, ...] = get_args(Focus)


def _tag() -> str:
    return field(default="", metadata={"tag": True})


@dataclass(frozen=True, kw_only=True)
class Filter:
    """All of its conditions must hold.

    Instruments may be families. Text matches where each of its words begins a word of the tag,
    regardless of case and accents; `words` looks in all of them. `artist` also looks at the album's
    artist, and a year may be that of the release or of the original.
    """

    with_instruments: Sequence[str] = ()
    without_instruments: Sequence[str] = ()
    words: str = field(default="", metadata={"help": "Words from any of the tags."})
    title: str = _tag()
    artist: str = _tag()
    album: str = _tag()
    genre: str = _tag()
    composer: str = _tag()
    min_year: int | None = None
    max_year: int | None = None
    min_duration: float | None = None
    max_duration: float | None = None
    on_server: bool = field(default=False, metadata={"help": "Only what the connected server has."})


TAG_FILTERS = tuple(each.name for each in fields(Filter) if "tag" in each.metadata)
