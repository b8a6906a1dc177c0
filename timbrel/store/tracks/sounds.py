"""A track's styles and moods. They are not stored, but follow from its row when it is read."""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import sqlalchemy as sa

from timbrel.core.best_known import Statements
from timbrel.core.records.analysis import ModelInfo
from timbrel.core.samples import Floats
from timbrel.core.sound_words import SINGERS
from timbrel.core.sounds import SoundReader, genre_words, logistic
from timbrel.core.speech import SPEECH, Heard, speech_probability
from timbrel.store import settings
from timbrel.store.sound_readers import sound_reader
from timbrel.store.tables import analyses, files, tracks
from timbrel.store.tracks import blobs, measures
from timbrel.store.tracks.states import SOUND

COLUMNS = (*(tracks.c[name] for name in ("genre", "duration", "is_spoken")), *measures.COLUMNS)

_FAINTEST_GUESS, _SUREST_GUESS = 1e-5, 0.99  # Only a tag or a label is certain.
_SAMPLED_OF_EACH_TAG = 10


@dataclass(frozen=True)
class Taught:
    """What a library's genre tags sound like to one model."""

    model_id: str
    words: tuple[str, ...]
    lines: Floats  # For each word, a weight for each of the vector's columns, and then its bias.


class Sounds:
    def __init__(self, model: ModelInfo, taught: Taught | None) -> None:
        reader = sound_reader(model)
        self._reader = _in_double_precision(reader) if reader else None
        self._taught = taught if taught and taught.words and taught.model_id == model.id else None
        self._heard = model.more_scores.get("sounds", ())
        read, learned = (each.words if each else () for each in (self._reader, self._taught))
        self.words = tuple(dict.fromkeys((*read, *self._heard, *learned, SPEECH)))
        self._voice, self._drums = map(model.instruments.index, ("voice", "drums"))
        self.version = zlib.crc32(self._reader.weights.tobytes()) if self._reader else 0
        self._places = {word: place for place, word in enumerate(self.words)}

    def table(
        self, rows: Sequence[Any], stored: Mapping[str, Floats], stated: Mapping[int, Statements]
    ) -> Floats:
        """The rows have a `vector` and the `COLUMNS`. `stored` holds their scores."""
        table = np.full((len(rows), len(self.words)), np.nan)
        vectors = blobs.matrix([row.vector for row in rows], blobs.VECTOR_TYPE)
        if self._reader:
            measured = {
                name: np.array([measures.known(getattr(row, name)) for row in rows], np.float32)
                for name in ("tempo", "energy")
            }
            read = self._reader.probabilities(vectors, stored["instruments"], measured)
            table[:, : len(self._reader.words)] = read
        if self._heard:
            _join(table, self._columns(self._heard), stored["sounds"])
        # Before the tags teach: one narrator's books say nothing of other speakers.
        speech = self._speech(rows, table[:, self._places[SPEECH]], stored["instruments"])
        tags = [genre_words(row.genre) for row in rows]
        if self._taught:
            lines, columns = self._taught.lines.astype(float), self._columns(self._taught.words)
            guesses = logistic(vectors @ lines[:, :-1].T + lines[:, -1])
            guesses[[bool(own) for own in tags]] /= 2  # Its own tag says that it is something else.
            _join(table, columns, guesses)
        table = table.clip(_FAINTEST_GUESS, _SUREST_GUESS)
        for row, own in enumerate(tags):
            if columns := self._columns(own):
                table[row, columns] = 1
        table[:, self._places[SPEECH]] = speech
        for row, statements in stated.items():
            if statements.get("voice") is False:
                table[row, self._columns(SINGERS)] = 0
        return table.astype(np.float32)

    def _speech(self, rows: Sequence[Any], heard: Floats, instruments: Floats) -> list[float]:
        guesses = np.nan_to_num(heard).clip(_FAINTEST_GUESS, _SUREST_GUESS)
        bands = np.delete(instruments, self._voice, axis=1).max(axis=1)
        scores = np.column_stack([guesses, instruments[:, [self._voice, self._drums]], bands])
        found = []
        for row, (speech, voice, drums, band) in zip(rows, scores.tolist(), strict=True):
            has_beat, may_have_key = measures.known(row.tempo) is not None, row.key != measures.NONE
            own = Heard(speech, voice, drums, band, row.duration, has_beat, may_have_key)
            chance = speech_probability(own, row.genre, row.is_spoken, row.labels)
            found.append(
                chance if chance in (0, 1) else min(max(chance, _FAINTEST_GUESS), _SUREST_GUESS)
            )
        return found

    def _columns(self, words: Sequence[str]) -> list[int]:
        return [self._places[word] for word in words if word in self._places]


def _join(table: Floats, columns: list[int], guesses: Floats) -> None:
    """Where the table has a guess already, the mean of the two counts."""
    usual = table[:, columns]
    table[:, columns] = np.where(np.isnan(usual), guesses, (usual + guesses) / 2)


def read_taught(connection: sa.Connection) -> Taught | None:
    if (text := settings.get(connection, "genres")) is None:
        return None
    model_id, words, shape, numbers = json.loads(text)
    lines = np.frombuffer(base64.b64decode(numbers), "<f4").reshape(shape)
    return Taught(model_id, tuple(words), lines)


def put_taught(connection: sa.Connection, taught: Taught) -> None:
    numbers = base64.b64encode(taught.lines.astype("<f4").tobytes()).decode()
    text = json.dumps([taught.model_id, taught.words, taught.lines.shape, numbers])
    settings.put(connection, "genres", text)
    mark = hashlib.sha256(text.encode()).hexdigest()[:16] if taught.words else None
    settings.put(connection, "genres_mark", mark)


def tracks_by_genre(connection: sa.Connection) -> dict[str, int]:
    query = sa.select(tracks.c.genre, sa.func.count()).select_from(tracks.join(files)).where(SOUND)
    return {row[0]: row[1] for row in connection.execute(query.group_by(tracks.c.genre))}


def genre_sample(connection: sa.Connection, model_id: str, most: int) -> Sequence[Any]:
    """Spread evenly over the library, with a few tracks of each tag, however rare it is."""
    scattered = tracks.c.id * 2654435761 % (1 << 32)  # Knuth's multiplicative hash.
    place = sa.func.row_number().over(partition_by=tracks.c.genre, order_by=scattered)
    is_among_the_many = place > _SAMPLED_OF_EACH_TAG
    chosen = sa.select(tracks.c.id).join(files).where(SOUND)
    chosen = chosen.order_by(is_among_the_many, scattered).limit(most)
    tags = (tracks.c[name] for name in ("id", "genre", "artist", "album"))
    query = sa.select(*tags, analyses.c.vector).join_from(tracks, analyses)
    query = query.where(analyses.c.model_id == model_id, tracks.c.id.in_(chosen.correlate(None)))
    return connection.execute(query.order_by(tracks.c.id)).all()


def _in_double_precision(reader: SoundReader) -> SoundReader:
    """Otherwise a track's last digit would depend on the others that are read with it."""
    numbers = [field.name for field in fields(reader) if field.name != "words"]
    return replace(reader, **{name: getattr(reader, name).astype(float) for name in numbers})
