"""The query parameters that several routes share."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import ConfigDict, Field, create_model

from timbrel.core.query import Filter, Focus

MOST_TRACKS = 1000

ListFormat = Literal["json", "m3u", "csv"]

_SHORT_NAMES = {"with_instruments": "with", "without_instruments": "without", "words": "q"}


def _parameter(field: dataclasses.Field[Any]) -> Any:
    is_list = field.type == Sequence[str]
    default = [] if is_list else field.default
    details = Field(
        default, alias=_SHORT_NAMES.get(field.name), description=field.metadata.get("help")
    )
    return list[str] if is_list else field.type, details


_FILTER_PARAMETERS = {field.name: _parameter(field) for field in dataclasses.fields(Filter)}


class Filtered(create_model("FilterParameters", **_FILTER_PARAMETERS)):  # type: ignore[misc]
    model_config = ConfigDict(extra="forbid")

    token: str = ""

    def filter(self) -> Filter:
        given = self.model_dump(include=set(_FILTER_PARAMETERS))
        given |= {name: tuple(value) for name, value in given.items() if isinstance(value, list)}
        return Filter(**given)


class Conditions(Filtered):
    n: int = Field(10, ge=1, le=MOST_TRACKS)
    format: ListFormat = "json"


class Listing(Conditions):
    n: int = Field(50, ge=1, le=MOST_TRACKS)
    offset: int = Field(0, ge=0, le=1 << 40)


class Ranking(Conditions):
    focus: Focus = "all"
    per_artist: int | None = None
