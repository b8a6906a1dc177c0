"""The reader's side of the store: tracks as one model analysed them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from timbrel.core.file_contents import UNCUT
from timbrel.core.reports import Problem
from timbrel.core.samples import Floats
from timbrel.core.text import words_of
from timbrel.core.track import Span, Timeline, Track
from timbrel.core.track_analysis import ModelInfo
from timbrel.store import blobs
from timbrel.store.file_records import stored_path
from timbrel.store.tables import analyses, changes, files, tracks

_AVAILABLE = ~files.c.missing & files.c.failure.is_(None)
_IDS_AT_ONCE = 5000
_ENTRY_COLUMNS = (
    *tracks.c,
    files.c.path,
    files.c.cuts,
    *(column for column in analyses.c if column.name not in ("waveform", "timeline")),
)


@dataclass(frozen=True)
class Entry:
    """A track with what search compares it by."""

    track: Track
    vector: Floats
    fingerprint: bytes


class Catalogue:
    """One snapshot of a library. Missing tracks are left out unless a method says otherwise."""

    def __init__(self, connection: sa.Connection, model: ModelInfo) -> None:
        self.connection = connection
        self.model = model

    def entries(self, ids: Sequence[int], *, missing_too: bool = False) -> list[Entry]:
        """In the order of `ids`, without those that are not there."""
        query = _rows_query(_ENTRY_COLUMNS, missing_too)
        found = {row.id: self._entry(row) for rows in self._by_id(query, ids) for row in rows}
        return [found[track_id] for track_id in ids if track_id in found]

    def vectors(self, ids: Sequence[int]) -> Floats:
        query = _rows_query((tracks.c.id, analyses.c.vector))
        found = {row.id: row.vector for rows in self._by_id(query, ids) for row in rows}
        return blobs.matrix([found[track_id] for track_id in ids], blobs.VECTOR_TYPE)

    def index_rows(self, ids: Sequence[int] | None = None) -> Iterator[Sequence[sa.Row[Any]]]:
        """What the FAISS index holds of each track, in batches."""
        facts = (tracks.c.id, tracks.c.duration, tracks.c.year, tracks.c.artist, tracks.c.genre)
        query = _rows_query((*facts, analyses.c.vector, analyses.c.scores))
        if ids is None:
            rows = self.connection.execute(query.order_by(tracks.c.id), {"model": self.model.id})
            return rows.partitions(_IDS_AT_ONCE)
        return (some for some in self._by_id(query, ids) if some)

    def timeline(self, track_id: int) -> Timeline:
        query = _rows_query((analyses.c.waveform, analyses.c.timeline), missing_too=True)
        [[row]] = self._by_id(query, [track_id])
        return blobs.read_timeline(row.waveform, row.timeline, self.model.instruments)

    def ids_in_path_order(
        self,
        *,
        missing: bool = False,
        among: NDArray[np.int64] | None = None,
        limit: int | None = None,
    ) -> list[int]:
        query = sa.select(tracks.c.id).select_from(files.join(tracks))
        query = query.where(files.c.missing if missing else _AVAILABLE)
        query = query.order_by(files.c.path, tracks.c.offset)
        if among is None:
            return list(self.connection.scalars(query.limit(limit)))
        if len(among) <= _IDS_AT_ONCE:
            query = query.where(tracks.c.id.in_(among.tolist()))
            return list(self.connection.scalars(query.limit(limit)))
        # So many match that walking the paths in order soon finds enough.
        wanted = set(among.tolist())
        with self.connection.execute(query) as rows:
            return list(islice(filter(wanted.__contains__, rows.scalars()), limit))

    def ids_at(self, path: Path) -> list[int]:
        """The tracks of one file, missing or not."""
        query = sa.select(tracks.c.id).join(files).where(files.c.path == os.fsencode(path))
        return list(self.connection.scalars(query.order_by(tracks.c.offset)))

    def ids_matching(self, texts: Mapping[str, str]) -> NDArray[np.int64]:
        """Tracks, missing or not, in which each word begins a word of its tag, or of "any" tag."""
        # Words hold only letters and digits, so none can be read as query syntax.
        terms = [
            f'"{word}"*' if tag == "any" else f'{tag}:"{word}"*'
            for tag, text in texts.items()
            for word in words_of(text)
        ]
        found, values = "SELECT rowid AS id FROM words WHERE words MATCH ?", [" ".join(terms)]
        if not terms:  # Some bands and titles are all punctuation.
            found = "SELECT id FROM tracks WHERE ? IN (title, artist, album, genre)"
            values = ["".join(texts.values()).strip().encode(errors="replace").decode()]
        query = f"SELECT group_concat(id) FROM ({found})"
        joined = self.connection.exec_driver_sql(query, tuple(values)).scalar()
        return np.fromstring(joined, np.int64, sep=",") if joined else np.zeros(0, np.int64)

    def revision(self) -> int:
        return self.connection.exec_driver_sql("SELECT max(revision) FROM changes").scalar() or 0

    def changed_since(self, revision: int) -> list[int]:
        query = sa.select(changes.c.track_id).where(changes.c.revision > revision)
        return sorted(self.connection.scalars(query))

    def _by_id(self, query: sa.Select[Any], ids: Sequence[int]) -> Iterator[Sequence[sa.Row[Any]]]:
        for start in range(0, len(ids), _IDS_AT_ONCE):
            given = {"model": self.model.id, "ids": ids[start : start + _IDS_AT_ONCE]}
            yield self.connection.execute(_among_ids(query), given).all()

    def _entry(self, row: sa.Row[Any]) -> Entry:
        scores = np.frombuffer(row.scores, blobs.SCORE_TYPE).astype(float)
        # Rounded down, so that a score shown as 0.5 always counts as present.
        rounded = (np.floor(scores * 1e5) / 1e5).tolist()
        track = Track(
            id=row.id,
            path=stored_path(row.path),
            title=row.title,
            artist=row.artist,
            album=row.album,
            genre=row.genre,
            year=row.year,
            offset=round(row.offset, 4),
            duration=round(row.duration, 3),
            is_part=row.cuts != UNCUT,
            thumbnail=Span(round(row.thumbnail_start, 3), round(row.thumbnail_end, 3)),
            instruments=dict(zip(self.model.instruments, rounded, strict=True)),
        )
        return Entry(track, blobs.matrix([row.vector], blobs.VECTOR_TYPE)[0], row.fingerprint)


@cache  # Building a statement costs more than running it.
def _rows_query(columns: tuple[Any, ...], missing_too: bool = False) -> sa.Select[Any]:
    analysed = (analyses.c.track_id == tracks.c.id) & (analyses.c.model_id == sa.bindparam("model"))
    query = sa.select(*columns).select_from(tracks.join(files).join(analyses, analysed))
    return query if missing_too else query.where(_AVAILABLE)


@cache
def _among_ids(query: sa.Select[Any]) -> sa.Select[Any]:
    return query.where(tracks.c.id.in_(sa.bindparam("ids", expanding=True)))


def track_counts(connection: sa.Connection) -> tuple[int, int]:
    """How many tracks are available, and how many are missing."""
    count = sa.func.count()
    query = sa.select(count.filter(_AVAILABLE), count.filter(files.c.missing))
    available, missing = connection.execute(query.select_from(tracks.join(files))).one()
    return available, missing


def problems(connection: sa.Connection, *columns: str) -> list[Problem]:
    """What these columns of `files` say against the files that are there."""
    return [
        Problem(stored_path(path), reason)
        for column in columns
        for path, reason in connection.execute(
            sa.select(files.c.path, files.c[column])
            .where(files.c[column].is_not(None), ~files.c.missing)
            .order_by(files.c.path)
        )
    ]
