"""Timbrel in beets: `beet similar`, `like:` queries, and a field for each instrument.

Timbrel takes a second to import, so nothing here opens it before a command needs it.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beets import plugins, ui
from beets.dbcore import types
from beets.dbcore.query import FieldQuery
from beets.library import Item

import timbrel
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.core.paths import real_path

if TYPE_CHECKING:
    from timbrel import Library, Match, Track

_SINGLE_LOOKUPS = 300  # After so many, reading every track at once is quicker.


class TimbrelPlugin(plugins.BeetsPlugin):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.config.add({"library": "", "auto": True, "count": 25})
        self._touched: set[int] = set()  # Items.
        self._left: set[Path] = set()  # Folders that lost a file.
        self._scores: dict[Path, dict[str, float]] = {}
        self._has_all_scores = False

        fields = {f"timbrel_{name.replace('-', '_')}": name for name in (*INSTRUMENTS, *FAMILIES)}
        self.item_types = dict.fromkeys(fields, types.NullFloat(2))
        # Computed and not stored: beets reads every stored field of every item that it lists.
        self.template_fields = {field: partial(self._score, name) for field, name in fields.items()}
        self.item_queries = {"like": type("Like", (LikeQuery,), {"plugin": self})}

        self.register_listener("album_imported", lambda lib, album: self._touch(album.items()))
        self.register_listener("item_imported", lambda lib, item: self._touch([item]))
        self.register_listener("after_write", lambda item, path: self._touch([item]))
        self.register_listener("item_moved", self._moved)
        self.register_listener("item_removed", lambda item: self._left.add(_path(item).parent))
        self.register_listener("cli_exit", self._catch_up)

    def commands(self) -> list[Any]:
        similar = ui.Subcommand("similar", help="list the tracks on the same instruments")
        similar.parser.add_option("-n", "--number", type="int", default=10, help="how many")
        similar.parser.add_path_option()
        similar.parser.add_format_option(target="item")
        similar.func = self._print_similar
        index = ui.Subcommand("timbrel", help="analyse the whole library with Timbrel")
        index.func = self._index_all
        return [similar, index]

    @cached_property
    def library(self) -> "Library":
        with _as_user_error():
            return timbrel.Library(
                self.config["library"].get() and self.config["library"].as_path()
            )

    def _print_similar(self, lib: Any, options: Any, query: list[str]) -> None:
        if not query:
            raise ui.UserError("give a query, such as `beet similar so what`")
        examples = [_path(item) for item in lib.items(query)]
        if not examples:
            raise ui.UserError("no item matches the query")
        if not (indexed := [track for path in examples if (track := self._track_at(path))]):
            raise ui.UserError("Timbrel has not analysed those items: run `beet timbrel`")
        by_path = {_path(item): item for item in lib.items()}
        count = options.number
        with _as_user_error():
            while True:  # Timbrel may know music that beets does not.
                matches: list[Match] = self.library.search(indexed, count)
                paths = dict.fromkeys(m.track.path for m in matches if m.track.path in by_path)
                if len(paths) >= options.number or len(matches) < count:
                    break
                count *= 4
        for path in list(paths)[: options.number]:
            ui.print_(format(by_path[path]))

    def _index_all(self, lib: Any, *_: object) -> None:
        with _as_user_error():
            self._index(lib, lib.items(), whole=True)

    def _touch(self, items: Iterable[Any]) -> None:
        self._touched.update(item.id for item in items if item.id)

    def _moved(self, item: Any, source: bytes, destination: bytes) -> None:
        self._touch([item])
        self._left.add(real_path(os.fsdecode(source)).parent)

    def _catch_up(self, lib: Any) -> None:
        if not self.config["auto"].get(bool) or not (self._touched or self._left):
            return
        items = list(filter(None, map(lib.get_item, self._touched)))
        try:
            self._index(lib, items, whole=len(items) >= len(lib.items()))
        except (timbrel.TimbrelError, ui.UserError) as error:  # Beets has done its own work.
            self._log.warning("{}; `beet timbrel` catches up", error)
            return
        for item in items:  # Their fields are new, which smart playlists must hear.
            plugins.send("database_change", lib=lib, model=item)

    def _index(self, lib: Any, items: Iterable[Any], *, whole: bool) -> None:
        """One import must not set off the analysis of a whole collection that Timbrel lacks."""
        from timbrel.cli.progress import ProgressBar

        home = real_path(os.fsdecode(lib.directory))
        roots = [*self.library.status().folders, *([home] if whole and home.is_dir() else [])]
        folders = {_path(item).parent for item in items if _path(item).exists()}
        needed = {root for root in roots for f in folders | self._left if f.is_relative_to(root)}
        needed |= {f for f in folders if not any(map(f.is_relative_to, roots))}
        if needed:
            with closing(ProgressBar()) as bar:
                report = self.library.index(sorted(needed), progress=bar)
            self._log.info("{0.added} added, {0.moved} moved, {0.failed} failed", report)
        self._scores, self._has_all_scores = {}, False

    def _score(self, name: str, item: Any) -> float | None:
        path = _path(item)
        if path not in self._scores and not self._has_all_scores:
            self._has_all_scores = len(self._scores) >= _SINGLE_LOOKUPS
            if self._has_all_scores:
                tracks = self.library.tracks() + self.library.hidden()
                self._scores = {
                    track.path: track.instruments for track in tracks if not track.is_part
                }
            else:
                self._scores[path] = track.instruments if (track := self._track_at(path)) else {}
        scores = self._scores.get(path)
        return max(scores[each] for each in FAMILIES.get(name, [name])) if scores else None

    def _track_at(self, path: Path) -> "Track | None":
        with suppress(timbrel.TimbrelError):
            return self.library.track(path)
        return None


class LikeQuery(FieldQuery):  # type: ignore[misc]
    """The tracks most like those with these words in their tags."""

    plugin: TimbrelPlugin

    def __init__(self, name: str, pattern: str, fast: bool = False) -> None:
        super().__init__("path", pattern, fast=False)

    def match(self, model: Any) -> bool:
        items = [model] if isinstance(model, Item) else model.items()
        return any(_path(item) in self._paths for item in items)

    @cached_property
    def _paths(self) -> set[Path]:
        library, count = self.plugin.library, self.plugin.config["count"].get(int)
        with _as_user_error():
            try:
                examples = [library.track(self.pattern)]
            except timbrel.TimbrelError:  # The words may be an artist's or an album's.
                if not (examples := library.tracks(timbrel.Filter(words=self.pattern), limit=500)):
                    raise
            return {match.track.path for match in library.search(examples, count)}


def _path(item: Any) -> Path:
    return real_path(os.fsdecode(item.path))


@contextmanager
def _as_user_error() -> Iterator[None]:
    try:
        yield
    except timbrel.TimbrelError as error:
        raise ui.UserError(f"timbrel: {error}") from None
