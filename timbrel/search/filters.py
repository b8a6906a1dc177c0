"""Which tracks a query may return."""

import difflib
from collections.abc import Sequence
from functools import reduce

import numpy as np

from timbrel.core.errors import UsageError
from timbrel.core.instruments import FAMILIES, PRESENT, spelt
from timbrel.core.query import TAG_FILTERS, Filter
from timbrel.core.words import terms_of
from timbrel.store import songs
from timbrel.store.catalogue import Catalogue
from timbrel.store.vectors import SCORE_STEPS, Mask, VectorIndex
from timbrel.store.word_index import ANY_TAG, ids_matching

_OTHER_NAMES = {
    "vocals": "voice", "singer": "voice", "percussion": "drums", "keyboard": "keys",
    "fiddle": "violin", "double-bass": "contrabass", "rhodes": "electric-piano",
    "marimba": "mallets", "vibraphone": "mallets", "xylophone": "mallets", "sax": "saxophone",
}  # fmt: skip


def allowed_rows(where: Filter, catalogue: Catalogue, index: VectorIndex) -> Mask:
    allowed = index.current_rows.copy()
    if where.with_instruments or where.without_instruments:
        allowed &= (
            instrument_fit(where, catalogue.model.instruments, index) >= PRESENT * SCORE_STEPS
        )
    texts = {tag: getattr(where, tag) for tag in TAG_FILTERS} | {ANY_TAG: where.words}
    if genre := terms_of(texts.pop("genre")):
        allowed &= index.rows_in_genre(genre)
    if texts := {tag: text for tag, text in texts.items() if text.strip()}:
        allowed &= index.rows_of(ids_matching(catalogue.connection, texts))
    if where.on_server:
        allowed &= index.rows_of(songs.tracks_on_server(catalogue.connection))
    columns = index.columns
    if (where.min_year, where.max_year) != (None, None):
        years = (columns.year, columns.original_year)
        allowed &= np.logical_or(*(_between(y, where.min_year, where.max_year) for y in years))
    if (where.min_duration, where.max_duration) != (None, None):
        allowed &= _between(columns.duration, where.min_duration, where.max_duration)
    return allowed


def _between(column: np.ndarray, low: float | None, high: float | None) -> Mask:
    """A 0 stands for no value."""
    fits = column >= low if low and low > 0 else column > 0
    return fits if high is None else fits & (column <= high)


def instrument_fit(where: Filter, known: Sequence[str], index: VectorIndex) -> np.ndarray:
    """For each row, from 0 to 255, how sure the least sure of the instrument conditions is."""
    scores = index.columns.scores
    fit = np.full(scores.shape[1], SCORE_STEPS - 1, np.uint8)
    for names, wanted in ((where.with_instruments, True), (where.without_instruments, False)):
        for name in instrument_names(names):
            rows = (scores[known.index(each)] for each in members(name, known))
            presence = reduce(np.maximum, rows)
            np.minimum(fit, presence if wanted else ~presence, out=fit)
    return fit


def instrument_names(given: Sequence[str]) -> list[str]:
    """Names as the model spells them. One text may hold several, parted by commas."""
    names = ",".join([given] if isinstance(given, str) else given).split(",")
    return list(filter(None, map(spelt, names)))


def members(name: str, known: Sequence[str]) -> Sequence[str]:
    if name in known:
        return [name]
    if name in FAMILIES:
        return FAMILIES[name]
    choices = {choice: choice for choice in (*known, *FAMILIES)} | _OTHER_NAMES
    if close := difflib.get_close_matches(name, choices, n=1):
        raise UsageError(f"no instrument is called {name!r}: did you mean {choices[close[0]]}?")
    raise UsageError(
        f"no instrument is called {name!r}: choose from {', '.join([*known, *FAMILIES])}"
    )


def instrument_counts(allowed: Mask, known: Sequence[str], index: VectorIndex) -> dict[str, int]:
    """In how many of the allowed tracks each instrument and each family plays."""
    plays = (index.columns.scores >= PRESENT * SCORE_STEPS) & allowed
    rows = {name: list(map(known.index, members(name, known))) for name in (*known, *FAMILIES)}
    return {name: int(plays[own].any(axis=0).sum()) for name, own in rows.items()}
