"""Taking tracks from the index one by one, under filters, without repeats or copies."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from timbrel.core.query import Filter
from timbrel.core.samples import Floats
from timbrel.search.copies import Recordings
from timbrel.search.filters import allowed_rows
from timbrel.store.catalogue import Catalogue, Entry
from timbrel.store.vectors import VectorIndex, artist_key

_SPARE_CANDIDATES = 22  # For exact re-ranking to choose from, and for copies that drop out.


class Selection:
    def __init__(
        self,
        catalogue: Catalogue,
        index: VectorIndex,
        where: Filter,
        per_artist: int | None,
        duplicates: bool = False,
    ) -> None:
        self.catalogue = catalogue
        self.index = index
        self.allowed = allowed_rows(where, catalogue, index)
        self._per_artist = per_artist
        self._duplicates = duplicates
        self._ids: set[int] = set()
        self._recordings = Recordings(len(catalogue.model.mean))
        self._artists: Counter[int] = Counter()

    def direction(self, vector: Floats) -> Floats:
        return self.index.geometry.directions(vector[slice(*self.index.space)])

    def nearest(self, direction: Floats, count: int) -> Iterator[list[tuple[Entry, float]]]:
        """Ever farther batches of allowed tracks, each sorted by its exact damped similarity."""
        offered = []
        count += _SPARE_CANDIDATES
        try:
            while len(rows := self.index.nearest(direction, count, self.allowed)):
                offered.append(rows)
                self.allowed[rows] = False
                entries = self.catalogue.entries(self.index.ids[rows].tolist())
                vectors = np.array([entry.vector[slice(*self.index.space)] for entry in entries])
                similarities = self.index.geometry.points(vectors) @ np.append(direction, 1)
                pairs = zip(entries, similarities.tolist(), strict=True)
                yield sorted(pairs, key=lambda pair: (-pair[1], pair[0].track.id))
                count *= 2
        finally:
            for rows in offered:  # A playlist asks again, from another direction.
                self.allowed[rows] = ~np.isin(self.index.ids[rows], list(self._ids))

    def take(self, entry: Entry) -> bool:
        """Take a track, unless it or a copy is taken or one of its artists has had enough."""
        artists = set(map(artist_key, entry.track.artists))
        if entry.track.id in self._ids or any(map(self._has_enough, artists)):
            return False
        if not self._duplicates and self._recordings.has_copy_of(entry):
            return False
        self.rule_out(entry)
        self._artists.update(artists)
        for artist in filter(self._has_enough, artists):
            self.allowed &= self.index.columns.artist != artist
        return True

    def _has_enough(self, artist: int) -> bool:
        return self._artists[artist] == self._per_artist

    def rule_out(self, entry: Entry) -> None:
        self._ids.add(entry.track.id)
        self._recordings.add(entry.vector, entry.fingerprint)
