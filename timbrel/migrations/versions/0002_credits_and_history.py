"""More tags, and the marks that tell one history of a library from another."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("artists", "album_artist", "composer", "original_date"):
        op.add_column("tracks", sa.Column(name, sa.Text, nullable=False, server_default=""))
    for name in ("disc_number", "track_number"):
        op.add_column("tracks", sa.Column(name, sa.Integer))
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
