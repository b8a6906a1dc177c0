"""Opening a library: creating it, or bringing an older one to this release's schema."""

import sqlite3
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from timbrel.core.errors import FileError
from timbrel.store import tables
from timbrel.store.database import Database

SCRIPTS = Path(__file__).parent.parent / "migrations"


def open_database(folder: Path) -> Database:
    database = Database(folder)
    try:
        with database.reading() as connection:
            is_current = _stored_revision(connection) == tables.REVISION
        if not is_current:
            _upgrade(database)
    except BaseException:
        database.close()
        raise
    return database


def _stored_revision(connection: sa.Connection) -> str | None:
    has_table = "SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"
    if not connection.exec_driver_sql(has_table).first():
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def _upgrade(database: Database) -> None:
    from alembic import command  # Slow to import, and seldom needed.
    from alembic.config import Config
    from alembic.script import ScriptDirectory
    from filelock import FileLock

    config = Config()
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    known = {script.revision for script in scripts.walk_revisions()}
    _checked_revision(database, known)  # Before the lock, so that a refusal leaves no trace.
    with FileLock(database.folder / "upgrade.lock"):
        revision = _checked_revision(database, known)
        if revision == scripts.get_current_head():
            return
        if revision:
            _back_up(database.path, revision)
        with database.connected() as connection:
            connection.exec_driver_sql("PRAGMA page_size = 8192")  # Several analyses to a page.
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        with database.writing() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def _checked_revision(database: Database, known: set[str]) -> str | None:
    with database.reading() as connection:
        revision = _stored_revision(connection)
        if revision is None and connection.exec_driver_sql("SELECT 1 FROM sqlite_master").first():
            raise FileError(database.path, "this database is not a Timbrel library")
    if revision is not None and revision not in known:
        reason = f"this library is from a newer Timbrel (format {revision}): upgrade to open it"
        raise FileError(database.path, reason)
    return revision


def _back_up(path: Path, revision: str) -> None:
    backup = path.with_name(f"{path.name}.{revision}.backup")
    try:
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(backup)) as copy:
            source.backup(copy)
    except sqlite3.Error as error:
        raise FileError(
            backup, f"no backup could be made, so nothing was changed: {error}"
        ) from error
