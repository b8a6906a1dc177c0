"""What an open library is made of. `Library` is its public face."""

import logging
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from timbrel.core.filters.query import FOCUSES, Filter
from timbrel.core.records.reports import IndexReport
from timbrel.core.records.track import Match, Track
from timbrel.search.fields import TrackFields
from timbrel.search.file_names import FileNames
from timbrel.search.lookup import TrackRef
from timbrel.search.mixable import mixable_rows
from timbrel.search.passages.rows import PassageRows
from timbrel.search.request import Request
from timbrel.search.track_search import TrackSearch
from timbrel.store import settings
from timbrel.store.index.index_keeper import IndexKeeper
from timbrel.store.players.local_files import LocalFiles
from timbrel.store.players.server_links import ServerLinks
from timbrel.store.players.told_history import ToldHistory
from timbrel.store.upkeep.upgrade import has_genres_to_learn, open_database

# What a search does not need is imported where it is used, so that a search starts sooner.
if TYPE_CHECKING:
    from timbrel.search.asking.query import Query
    from timbrel.search.asking.reading import Reading
    from timbrel.search.groups.group_keeper import GroupKeeper
    from timbrel.search.map.map_keeper import MapKeeper

log = logging.getLogger(__name__)


class Internals:
    def __init__(self, folder: Path) -> None:
        self.database = open_database(folder)
        self.keeper = IndexKeeper(self.database, map(PassageRows, FOCUSES))
        self.local_files = LocalFiles(self.database)
        self.server_links = ServerLinks(self.database)
        self.told_history = ToldHistory(self.database)
        self.file_names = FileNames(self.database)
        self._last_warnings: tuple[str, ...] = ()
        self._first_use = threading.Lock()
        self._groups: GroupKeeper | None = None
        self._map: MapKeeper | None = None
        if has_genres_to_learn(self.database):
            from timbrel.learning import stored_genres

            stored_genres.catch_up(self.database)

    def folders(self) -> list[Path]:
        """Those of `Library.status`, which is slow because it counts every track."""
        with self.database.reading() as connection:
            return list(settings.known_folders(connection))

    def fields(self, *, are_matches: bool = False) -> TrackFields:
        return TrackFields(self.keeper, are_matches=are_matches)

    def search_for_a_mix(
        self, examples: Sequence[TrackRef] = (), *, n: int, **options: Any
    ) -> list[Match]:
        """As `Library.search`, but only among the tracks that a mix may play."""
        request = Request(examples, n, is_for_a_mix=True, **options)
        return TrackSearch(self.database, self.keeper).matches(request)

    def mixable(self, tracks: Sequence[Track], starts: Sequence[Track]) -> list[Track]:
        """Those of them that a mix from `starts` may play."""
        with self.keeper.current() as (catalogue, index):
            ids = index.ids[
                index.rows_of([track.id for track in tracks])
                & mixable_rows(Filter(), catalogue, index, starts)
            ]
        return [track for track in tracks if track.id in ids]

    def groups(self) -> "GroupKeeper":
        from timbrel.search.groups.group_keeper import GroupKeeper

        with self._first_use:
            if self._groups is None:
                self._groups = GroupKeeper(self.database, self.keeper)
            return self._groups

    def map(self) -> "MapKeeper":
        from timbrel.search.map.map_keeper import MapKeeper

        with self._first_use:
            if self._map is None:
                self._map = MapKeeper(self.database, self.keeper)
            return self._map

    def reading(self, words: str) -> "Reading":
        from timbrel.search.asking.query import reading_of

        return reading_of(self.keeper, words)

    def query(
        self, words: str, where: Filter, n: int | None = None, *, warns_again: bool = False
    ) -> "Query":
        from timbrel.search.asking.query import query_for

        query = query_for(self.reading(words), where, n)
        # A radio asks the same for every track.
        if warns_again or query.warnings != self._last_warnings:
            self._last_warnings = query.warnings
            for warning in query.warnings:
                log.warning("%s", warning)
        return query

    def scan(self, roots: list[Path], **options: Any) -> IndexReport:
        """Index, and bring all that is derived up to date. The caller is the sole writer."""
        from timbrel.indexer import run
        from timbrel.marks import albums

        report = run.index(self.database, roots, run.Options(**options))
        albums.mark_new_tracks(self.database)
        self._catch_up()
        return report

    def repair(self) -> None:
        """The caller is the sole writer."""
        from timbrel.store.upkeep import check

        if check.repair(self.database, self.keeper):
            self._map = None
            self._catch_up()

    def problems(self) -> list[str]:
        from timbrel.learning.stored import are_lessons_sound
        from timbrel.store.upkeep import check

        problems = check.find_problems(self.database, self.keeper)
        if not problems and not are_lessons_sound(self.database):
            return [f"{self.database.path}: what was learned is damaged"]
        return problems

    def _catch_up(self) -> None:
        from timbrel.learning import stored, stored_genres

        stored.catch_up(self.database)
        stored_genres.catch_up(self.database)
        self.database.checkpoint()
        self.keeper.refresh()
