"""More tags, hiding, a server's songs, the map, and marks that tell one history from another."""

import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("artists", "album_artist", "composer", "original_date"):
        op.add_column("tracks", sa.Column(name, sa.Text, nullable=False, server_default=""))
    for name in ("disc_number", "track_number"):
        op.add_column("tracks", sa.Column(name, sa.Integer))
    op.add_column("tracks", sa.Column("hidden", sa.Boolean, nullable=False, server_default="0"))
    op.create_table("hidden_tracks", _refers("track_id", "tracks.id", primary_key=True))
    op.create_table("hidden_folders", sa.Column("path", sa.LargeBinary, primary_key=True))
    op.create_table("hidden_genres", sa.Column("words", sa.Text, primary_key=True))
    op.create_table(
        "songs",
        sa.Column("id", sa.Text, primary_key=True),
        _refers("file_id", "files.id", nullable=False, index=True),
        sa.Column("artist_id", sa.Text, nullable=False, index=True),
        sa.Column("is_spare", sa.Boolean, nullable=False),
    )
    op.create_table(
        "places",
        _refers("track_id", "tracks.id", primary_key=True),
        *(sa.Column(name, sa.Float, nullable=False) for name in "xy"),
    )
    history = op.create_table(
        "history",
        sa.Column("after_revision", sa.Integer, primary_key=True),
        sa.Column("mark", sa.Text, nullable=False),
    )
    op.bulk_insert(history, [{"after_revision": -1, "mark": secrets.token_hex(8)}])
    op.execute("DROP TABLE words")  # It is filled again after every migration.
    op.execute(
        "CREATE VIRTUAL TABLE words USING fts5(title, artist, album, genre, composer, "
        "tokenize=ascii)"
    )
    op.execute("UPDATE files SET stamp = ''")  # So that the next scan reads every file's tags.


def _refers(name: str, target: str, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(target, ondelete="CASCADE"), **options)
