"""Files, their tracks, and each track's analysis."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(kind: type[sa.types.TypeEngine], *names: str) -> list[sa.Column]:  # type: ignore[type-arg]
    return [sa.Column(name, kind, nullable=False) for name in names]


def _note_changes(name: str, event: str, ids: str) -> None:
    op.execute(
        f"CREATE TRIGGER {name} AFTER {event} BEGIN "
        f"DELETE FROM changes WHERE track_id IN ({ids}); "
        f"INSERT INTO changes (track_id) {ids}; END"
    )


def upgrade() -> None:
    state = op.create_table(
        "state", sa.Column("key", sa.Text, primary_key=True), *_required(sa.Text, "value")
    )
    op.bulk_insert(state, [{"key": "library", "value": secrets.token_hex(8)}])
    op.create_table(
        "models",
        sa.Column("id", sa.Text, primary_key=True),
        *_required(sa.Text, "layout"),
        *_required(sa.LargeBinary, "mean"),
    )
    op.create_table(
        "folders",
        sa.Column("path", sa.LargeBinary, primary_key=True),
        *_required(sa.Text, "excludes"),
    )
    op.create_table(
        "files",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("path", sa.LargeBinary, nullable=False, unique=True),
        *_required(sa.Text, "stamp"),
        sa.Column("digest", sa.LargeBinary, index=True),
        sa.Column("cuts", sa.Text),
        *_required(sa.Boolean, "missing"),
        *(sa.Column(name, sa.Text) for name in ("failure", "warning", "sheet_warning")),
    )
    op.create_table(
        "tracks",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "file_id",
            sa.Integer,
            sa.ForeignKey("files.id", ondelete="CASCADE"),
            nullable=False,
            index=True,
        ),
        *_required(sa.Float, "offset", "duration"),
        *_required(sa.Text, "title", "artist", "album", "genre"),
        sa.Column("year", sa.Integer),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "analyses",
        sa.Column(
            "track_id", sa.Integer, sa.ForeignKey("tracks.id", ondelete="CASCADE"), primary_key=True
        ),
        sa.Column("model_id", sa.Text, sa.ForeignKey("models.id"), primary_key=True),
        *_required(sa.Float, "thumbnail_start", "thumbnail_end"),
        *_required(sa.LargeBinary, "vector", "scores", "fingerprint", "waveform", "timeline"),
    )
    op.create_table(
        "changes",
        sa.Column("revision", sa.Integer, primary_key=True),
        sa.Column("track_id", sa.Integer, nullable=False, unique=True),
        sqlite_autoincrement=True,
    )
    op.execute("CREATE VIRTUAL TABLE words USING fts5(title, artist, album, genre, tokenize=ascii)")
    op.execute(
        "CREATE TRIGGER words_removed AFTER DELETE ON tracks BEGIN "
        "DELETE FROM words WHERE rowid = old.id; END"
    )
    _note_changes("analysis_added", "INSERT ON analyses", "SELECT new.track_id")
    _note_changes("analysis_removed", "DELETE ON analyses", "SELECT old.track_id")
    _note_changes("track_changed", "UPDATE ON tracks", "SELECT new.id")
    _note_changes(
        "file_changed",
        "UPDATE ON files WHEN new.missing != old.missing OR new.failure IS NOT old.failure",
        "SELECT id FROM tracks WHERE file_id = new.id",
    )
