"""Connections to a library's SQLite file, and transactions on it."""

import json
import logging
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import sqlalchemy as sa

from timbrel.core.errors import FileError, UsageError
from timbrel.core.system.machine import is_on_network

log = logging.getLogger(__name__)

FILE_NAME = "library.db"
_BUSY_SECONDS = 30
_CACHE_KILOBYTES = 16_000  # Holds the inner pages of a million tracks' tables.


class Database:
    def __init__(self, folder: Path) -> None:
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self.folder = folder
        self.path = folder / FILE_NAME
        self.model_folder = folder / "models"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except FileExistsError as error:
            raise FileError(folder, "a library is a folder, and this is a file") from error
        except OSError as error:
            raise FileError.from_os(folder, error) from error
        self.is_read_only = self.path.exists() and not all(
            os.access(each, os.W_OK) for each in (folder, self.path)
        )
        self._engine = self._new_engine()

    def close(self) -> None:
        self._engine.dispose()

    def writable(self) -> Self:
        """Itself, unless it is read-only."""
        if self.is_read_only:
            raise FileError(self.folder, "this library is read-only")
        return self

    def work_on_copy(self) -> None:
        """For a read-only library that cannot be read as it is. The copy ends with this object."""
        self._scratch = tempfile.TemporaryDirectory(prefix="timbrel-")
        try:
            for name in (FILE_NAME, f"{FILE_NAME}-wal", f"{FILE_NAME}-journal"):
                if (self.folder / name).exists():
                    shutil.copyfile(self.folder / name, Path(self._scratch.name, name))
        except OSError as error:
            raise FileError.from_os(self.path, error) from error
        self.path = Path(self._scratch.name, FILE_NAME)

    def choose_journal(self) -> None:
        """WAL lets searches run beside the indexer, but shares memory, which a network cannot."""
        wanted = "delete" if is_on_network(self.path) else "wal"
        with self.connected() as connection:
            if connection.exec_driver_sql("PRAGMA journal_mode").scalar() == wanted:
                return
        self._engine.dispose()  # Only a lone connection can change it.
        with suppress(FileError), self.connected() as connection:
            if connection.exec_driver_sql(f"PRAGMA journal_mode = {wanted}").scalar() == wanted:
                return
        if wanted == "delete":
            log.warning(
                "%s is on a network drive, where its journal is unsafe, and that cannot be changed "
                "while another program has it open. Close the other, or keep it on a local disk",
                self.path,
            )

    def checkpoint(self) -> None:
        """Move what the WAL holds into the main file, so that a plain copy of that is whole."""
        # A full disk leaves it in the WAL.
        with suppress(FileError), self.connected() as connection:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def connected(self) -> Iterator[sa.Connection]:
        """A connection outside any transaction, whose failures come out as clear errors."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except sa.exc.DatabaseError as error:
            raise FileError(self.path, _explained(error.orig)) from error
        except sqlite3.DatabaseError as error:
            raise FileError(self.path, _explained(error)) from error
        except UnicodeEncodeError as error:  # Half a character, or a stray byte from a terminal.
            raise UsageError(f"{error.object!a} is not valid text") from error

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """One snapshot, which a running indexer neither blocks nor changes."""
        with self.connected() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        with self.connected() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def _new_engine(self) -> sa.Engine:
        if self.is_read_only:  # Its owner may change it, which a kept connection would not see.
            return sa.create_engine("sqlite://", creator=self._connect, poolclass=sa.NullPool)
        return sa.create_engine(
            "sqlite://",
            creator=self._connect,
            poolclass=sa.QueuePool,
            max_overflow=-1,
            pool_use_lifo=True,
        )

    def _connect(self) -> sqlite3.Connection:
        address = "file:" + quote(os.fsencode(self.path), safe="\\:")
        if self.is_read_only and not self._scratch:
            # SQLite reads a WAL database only through files beside it, which it cannot make here.
            beside = (self.folder / f"{FILE_NAME}-{ending}" for ending in ("wal", "journal"))
            address += "?mode=ro" if any(path.exists() for path in beside) else "?immutable=1"
        connection = sqlite3.connect(
            address, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
        )
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
        if connection.execute("PRAGMA journal_mode").fetchone() == ("wal",):
            connection.execute("PRAGMA synchronous = NORMAL")  # In this mode it cannot corrupt.
        return connection


def among(column: sa.ColumnElement[int], ids: Iterable[int]) -> sa.ColumnElement[bool]:
    """As `in_`, for any number of ids. SQLite before 3.32 takes only 999 variables."""
    listed = sa.func.json_each(json.dumps(list(map(int, ids)))).table_valued("value")
    return column.in_(sa.select(listed.c.value))


def plain_rows(connection: sa.Connection, query: str, *values: object) -> list[Any]:
    """Straight from the driver, which is far quicker for the small queries of each search."""
    driver: Any = connection.connection.driver_connection
    return list(driver.execute(query, values))


def plain_value(connection: sa.Connection, query: str, *values: object) -> Any:
    """Likewise the first value, or None."""
    rows = plain_rows(connection, query, *values)
    return rows[0][0] if rows else None


def _explained(error: BaseException | None) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_FULL:
        return "the disk is full. Free some space and run again: finished tracks are kept"
    if code == sqlite3.SQLITE_IOERR:
        return "the disk refused a write or a read: is it full? Finished tracks are kept"
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return f"the library is damaged ({error}). Restore a backup, or move it away and index anew"
    if "decode to UTF-8" in str(error):
        return "a text in the library is damaged: run `timbrel check --repair`"
    return str(error)
