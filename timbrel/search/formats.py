"""Tracks and matches as text for other programs."""

import csv
import io
import json
from collections.abc import Sequence

from timbrel.core.text import one_line
from timbrel.core.track import Match, Track, playing

Result = Track | Match

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def track_of(result: Result) -> Track:
    return result.track if isinstance(result, Match) else result


def json_text(value: object) -> str:
    # ASCII, in which a file name that is not UTF-8 survives as escapes that `os.fsencode` undoes.
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def csv_text(results: Sequence[Result], *, scored: bool) -> str:
    header = ["id", "path", "title", "artist", "album", "genre", "year", "offset", "duration"]
    out = io.StringIO()
    writer = csv.writer(out)
    more = ["score", "shared", "added", "lacking"] if scored else []
    writer.writerow([*header, "thumbnail_start", "thumbnail_end", "instruments", *more])
    for result in results:
        track = track_of(result)
        row = [getattr(track, name) for name in header]
        row += [track.thumbnail.start, track.thumbnail.end, " ".join(playing(track.instruments))]
        if isinstance(result, Match):
            row += [result.score, *map(" ".join, (result.shared, result.added, result.lacking))]
        writer.writerow([_cell(value) for value in row])
    text = out.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Excel reads UTF-8 only after this mark.


def _cell(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    text = one_line(str(value))
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
