"""Opening a library: creating it, or bringing an older one to this release's schema."""

import logging
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from timbrel.core.errors import FileError
from timbrel.store import settings, tables
from timbrel.store.database import Database
from timbrel.store.marks import derived
from timbrel.store.tracks.word_index import fill_words
from timbrel.store.upkeep import backup

log = logging.getLogger(__name__)

SCRIPTS = Path(__file__).parents[2] / "migrations"
_NEWEST = SCRIPTS / "newest.sql"
_LOCK = "upgrade.lock"
_NO_COUNTS = "{}"


def open_database(folder: Path) -> Database:
    database = Database(folder)
    try:
        if database.is_read_only and not _is_readable(database):
            log.warning("%s cannot be written, so it is read through a temporary copy", folder)
            database.work_on_copy()
        revision, names = _schema(database)
        if not names:
            revision = _create(database)
        if revision != tables.REVISION:
            _upgrade(database)
        if backup.PACKED_MODELS in names and not database.is_read_only:
            with database.writing() as connection:
                backup.unpack_models(connection, database.model_folder)
    except BaseException:
        database.close()
        raise
    return database


def has_genres_to_learn(database: Database) -> bool:
    """An upgrade leaves that to do, and notes it so that a kill cannot make it forgotten."""
    try:
        with database.reading() as connection:
            return settings.get(connection, "genre_counts") == _NO_COUNTS
    except FileError:  # A damaged library must open, to be checked.
        return False


def _is_readable(database: Database) -> bool:
    try:
        return _schema(database)[0] == tables.REVISION
    except FileError:
        return False


def _schema(database: Database) -> tuple[str | None, set[str]]:
    """Its revision, and the names of its tables, indexes and triggers."""
    with database.reading() as connection:
        names = set(connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars())
        if "alembic_version" not in names:
            return None, names
        return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar(), names


def _create(database: Database) -> str | None:
    """Returns the revision, which may be that of another process that came first."""
    from filelock import FileLock

    with FileLock(database.path.with_name(_LOCK)):
        if not _schema(database)[1]:
            with database.connected() as connection:
                connection.exec_driver_sql("PRAGMA page_size = 8192")  # Several analyses to a page.
                connection.exec_driver_sql("VACUUM")
            database.choose_journal()
            with database.connected() as connection:
                driver: Any = connection.connection.driver_connection
                driver.executescript(f"BEGIN IMMEDIATE; {_NEWEST.read_text()} COMMIT;")
            database.checkpoint()
        return _schema(database)[0]


def _upgrade(database: Database) -> None:
    from alembic.config import Config  # Slow to import, and seldom needed.
    from alembic.script import ScriptDirectory
    from filelock import FileLock

    config = Config()
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    known = {script.revision for script in scripts.walk_revisions()}
    _checked_revision(database, known)  # Before the lock, so that a refusal leaves no trace.
    with FileLock(database.path.with_name(_LOCK)):
        revision = _checked_revision(database, known)
        if revision == scripts.get_current_head():
            return
        if not database.is_read_only:
            backup.copy_database(database, Path(f"{database.path}.{revision}.backup"))
        database.choose_journal()
        _migrate(database, config)
        database.checkpoint()
        for outdated in database.path.parent.glob("vectors-*.faiss"):
            outdated.unlink(missing_ok=True)


def _migrate(database: Database, config: Any) -> None:
    from alembic import command

    try:
        with database.connected() as connection:
            # Alembic alters a table by copying it and dropping the old one, and that would cascade.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            before, dangling = _inventory(connection), _dangling_rows(connection)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            fill_words(connection)
            derived.update(connection)
            settings.put(connection, "genre_counts", _NO_COUNTS)
            after = _inventory(connection)
            lost = [name for name, count in before.items() if after.get(name, -1) < count]
            if lost or _dangling_rows(connection) > dangling:
                harm = ", ".join(lost) if lost else "the links between rows"
                raise FileError(database.path, f"an upgrade would harm {harm}, so nothing changed")
            connection.commit()
    finally:
        database.close()  # No later transaction may get that connection.


def _inventory(connection: sa.Connection) -> dict[str, int]:
    """The rows of each table that is not derived, and a 0 for each trigger."""
    query = "SELECT type, name FROM sqlite_master WHERE type IN ('table', 'trigger')"
    counts = {}
    for kind, name in connection.exec_driver_sql(query).all():
        if kind == "trigger":
            counts[name] = 0
        elif not name.startswith(("words", "sqlite_")):
            counts[name] = connection.exec_driver_sql(f'SELECT count(*) FROM "{name}"').scalar_one()
    return counts


def _dangling_rows(connection: sa.Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())


def _checked_revision(database: Database, known: set[str]) -> str | None:
    revision, names = _schema(database)
    if revision is None and names:
        raise FileError(database.path, "this database is not a Timbrel library")
    if revision is not None and revision not in known:
        reason = f"this library is from a newer Timbrel (format {revision}): upgrade to open it"
        raise FileError(database.path, reason)
    return revision
