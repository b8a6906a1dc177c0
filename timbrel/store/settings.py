"""What a library remembers beside its tracks: its models and its folders."""

import json
import os
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal

import numpy as np
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from timbrel.core.records.analysis import FIRST_HUB_DAMPING, ModelInfo
from timbrel.store.database import plain_rows, plain_value
from timbrel.store.tables import folders, models, state

# "model" answers queries. "chosen_model" is one that the user asked for in place of the default.
# "server" and "map" are JSON, which `songs` and `map_points` explain. "listening" is a random mark
# that changes whenever that table does.
# "genres" is what the genre tags have taught, "genres_mark" its hash, and
# "genre_counts" how many tracks had each of their words then, which an upgrade empties.
# "scanned_to" is the newest track's id at the end of the last whole scan.
Key = Literal[
    "library", "model", "chosen_model", "server", "map", "listening",
    "genres", "genres_mark", "genre_counts", "scanned_to",
]  # fmt: skip


def get(connection: sa.Connection, key: Key) -> str | None:
    value: str | None = plain_value(connection, "SELECT value FROM state WHERE key = ?", key)
    return value


def put(connection: sa.Connection, key: Key, value: str | None) -> None:
    connection.execute(state.delete().where(state.c.key == key))
    if value is not None:
        connection.execute(state.insert().values(key=key, value=value))


def add_model(connection: sa.Connection, info: ModelInfo) -> None:
    names = ("instruments", "spaces", "hub_damping", "more_scores")
    layout = json.dumps({name: getattr(info, name) for name in names})
    row = {"id": info.id, "layout": layout, "mean": info.mean.astype("<f4").tobytes()}
    connection.execute(insert(models).values(row).on_conflict_do_update(["id"], set_=row))


def active_model(connection: sa.Connection) -> ModelInfo | None:
    query = "SELECT id, layout, mean FROM models JOIN state ON key = 'model' AND value = id"
    rows = plain_rows(connection, query)
    return _model_info(*rows[0]) if rows else None


def all_models(connection: sa.Connection) -> list[ModelInfo]:
    """Every model that has analysed here, the latest first."""
    rows = connection.exec_driver_sql("SELECT id, layout, mean FROM models ORDER BY rowid DESC")
    return [_model_info(*row) for row in rows]


@lru_cache(maxsize=8)  # Every search asks.
def _model_info(model_id: str, layout_text: str, mean: bytes) -> ModelInfo:
    layout = json.loads(layout_text)
    spaces = {focus: (start, stop) for focus, (start, stop) in layout["spaces"].items()}
    damping = layout.get("hub_damping", FIRST_HUB_DAMPING)
    instruments = tuple(layout["instruments"])
    more = {name: tuple(words) for name, words in layout.get("more_scores", {}).items()}
    return ModelInfo(model_id, instruments, spaces, np.frombuffer(mean, "<f4"), damping, more)


def known_folders(connection: sa.Connection) -> dict[Path, list[str]]:
    """Each folder (or single file) that was indexed, with the patterns left out of it."""
    rows = connection.execute(folders.select().order_by(folders.c.path))
    return {Path(os.fsdecode(path)): json.loads(excludes) for path, excludes in rows}


def remember_folder(connection: sa.Connection, path: Path, excludes: Sequence[str]) -> None:
    row = {"path": os.fsencode(path), "excludes": json.dumps(list(excludes))}
    connection.execute(folders.insert().prefix_with("OR REPLACE"), row)


def forget_folder(connection: sa.Connection, path: Path) -> None:
    connection.execute(folders.delete().where(folders.c.path == os.fsencode(path)))
