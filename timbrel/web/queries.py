"""Routes that ask the library something. Tracks are named by id alone, never by path."""

from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Body, Query, Response
from pydantic import Field

from timbrel.core.instruments import FAMILIES
from timbrel.library import Library
from timbrel.web.parameters import MOST_TRACKS, Conditions, ListFormat, Listing, Ranking
from timbrel.web.replies import json_reply, list_reply
from timbrel.web.uploads import MAX_UPLOAD_BYTES, Uploads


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


class Radio(Ranking):
    n: int = Field(5, ge=1, le=100)
    like: list[int] = Field(max_length=MOST_TRACKS)
    played: list[int] = Field([], max_length=MOST_TRACKS, description="The earliest first.")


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
        return list_reply(library.tracks(ask.filter(), limit=ask.n, offset=ask.offset), ask.format)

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
        return list_reply(matches, ask.format, scored=True)

    @router.get("/likeliest")
    def likeliest(ask: Annotated[Conditions, Query()]) -> Response:
        """As a search by instruments, but also where they are less than likely."""
        return list_reply(library.likeliest(ask.filter(), ask.n), ask.format, scored=True)

    @router.get("/radio")
    def radio(ask: Annotated[Radio, Query()]) -> Response:
        """The next tracks of an endless radio."""
        tracks = library.radio(
            ask.like,
            played=ask.played,
            focus=ask.focus,
            where=ask.filter(),
            per_artist=ask.per_artist,
        )
        return list_reply(list(islice(tracks, ask.n)), ask.format)

    @router.post("/tracks")
    def chosen_tracks(
        ids: Annotated[list[int], Body(max_length=MOST_TRACKS)], format: ListFormat = "json"
    ) -> Response:
        """The tracks with these ids, in this order."""
        return list_reply(list(map(library.track, ids)), format)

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
        return list_reply(found, ask.format)

    return router
