"""Routes that ask the library something. Tracks are named by id alone, never by path."""

import dataclasses
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import ConfigDict, Field, create_model

from timbrel.core.instruments import FAMILIES
from timbrel.core.query import Filter, Focus
from timbrel.library import Library
from timbrel.search import formats
from timbrel.web.replies import json_reply
from timbrel.web.uploads import MAX_UPLOAD_BYTES, Uploads

MOST_TRACKS = 1000


_SHORT_NAMES = {"with_instruments": "with", "without_instruments": "without", "words": "q"}


def _parameter(field: dataclasses.Field[Any]) -> Any:
    is_list = field.type == Sequence[str]
    default = [] if is_list else field.default
    details = Field(
        default, alias=_SHORT_NAMES.get(field.name), description=field.metadata.get("help")
    )
    return list[str] if is_list else field.type, details


_FILTER_PARAMETERS = {field.name: _parameter(field) for field in dataclasses.fields(Filter)}


class Conditions(create_model("FilterParameters", **_FILTER_PARAMETERS)):  # type: ignore[misc]
    model_config = ConfigDict(extra="forbid")

    n: int = Field(10, ge=1, le=MOST_TRACKS)
    format: Literal["json", "m3u", "csv"] = "json"
    token: str = ""

    def filter(self) -> Filter:
        given = self.model_dump(include=set(_FILTER_PARAMETERS))
        given |= {name: tuple(value) for name, value in given.items() if isinstance(value, list)}
        return Filter(**given)


class Listing(Conditions):
    n: int = Field(50, ge=1, le=MOST_TRACKS)
    offset: int = Field(0, ge=0, le=1 << 40)


class Ranking(Conditions):
    focus: Focus = "all"
    per_artist: int | None = None


class Search(Ranking):
    like: list[int] = Field([], max_length=MOST_TRACKS)
    unlike: list[int] = Field([], max_length=MOST_TRACKS)
    upload: list[str] = Field([], description="Keys from POST /api/uploads.")
    start: float | None = None
    end: float | None = None
    duplicates: bool = False


class Playlist(Ranking):
    n: int = Field(20, ge=1, le=MOST_TRACKS)
    like: int
    to: int | None = None


def routes(library: Library, uploads: Uploads) -> APIRouter:
    router = APIRouter()

    @router.get("/status")
    def status() -> Response:
        """Counts, failures, and the progress of any indexing under way."""
        return json_reply(library.status().to_json())

    @router.get("/capabilities")
    def capabilities() -> Response:
        """The names that `with` and `without` take, and the largest upload."""
        names = {"instruments": library.instruments(), "families": FAMILIES}
        return json_reply(names | {"max_upload_bytes": MAX_UPLOAD_BYTES})

    @router.get("/tracks")
    def tracks(ask: Annotated[Listing, Query()]) -> Response:
        """Tracks in the order of their paths."""
        return _listed(library.tracks(ask.filter(), limit=ask.n, offset=ask.offset), ask.format)

    @router.get("/tracks/{track_id}")
    def track(track_id: int) -> Response:
        """One track, with its instruments' timeline and its waveform."""
        found = library.track(track_id)
        timeline = library.timeline(found)
        course = {"timeline": timeline.instruments, "waveform": timeline.waveform}
        return json_reply(found.to_json() | course)

    @router.get("/search")
    def search(ask: Annotated[Search, Query()]) -> Response:
        """The tracks most like the examples, or that best fit the instruments asked for."""
        matches = library.search(
            [*ask.like, *map(uploads.example, ask.upload)],
            ask.n,
            unlike=ask.unlike,
            start=ask.start,
            end=ask.end,
            focus=ask.focus,
            where=ask.filter(),
            per_artist=ask.per_artist,
            duplicates=ask.duplicates,
        )
        return _listed(matches, ask.format, scored=True)

    @router.get("/playlist")
    def playlist(ask: Annotated[Playlist, Query()]) -> Response:
        """A radio from one track, or a gradual path from it to another."""
        found = library.playlist(
            ask.like,
            ask.n,
            to=ask.to,
            focus=ask.focus,
            where=ask.filter(),
            per_artist=ask.per_artist,
        )
        return _listed(found, ask.format)

    return router


def _listed(results: Sequence[formats.Result], kind: str, *, scored: bool = False) -> Response:
    if kind == "json":
        return json_reply([result.to_json() for result in results])
    if kind == "csv":
        text, name, media = formats.csv_text(results, scored=scored), "timbrel.csv", "text/csv"
    else:
        text = formats.playlist_text(map(formats.track_of, results))
        name, media = "timbrel.m3u8", "audio/x-mpegurl"
    return Response(
        text, headers={"Content-Disposition": f"attachment; filename={name}"}, media_type=media
    )
