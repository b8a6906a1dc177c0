"""Connections to a library's SQLite file, and transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from timbrel.core.errors import FileError

FILE_NAME = "library.db"
_BUSY_SECONDS = 30


class Database:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.path = folder / FILE_NAME
        self.model_folder = folder / "models"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except FileExistsError as error:
            raise FileError(folder, "a library is a folder, and this is a file") from error
        except OSError as error:
            raise FileError.from_os(folder, error) from error
        self._engine = sa.create_engine(
            "sqlite://", creator=self._connect, poolclass=sa.QueuePool, max_overflow=-1
        )

    def close(self) -> None:
        self._engine.dispose()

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

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self.path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")  # In WAL mode this cannot corrupt.
        return connection


def _explained(error: BaseException | None) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_FULL:
        return "the disk is full. Free some space and run again: finished tracks are kept"
    if code == sqlite3.SQLITE_IOERR:
        return "the disk refused a write or a read: is it full? Finished tracks are kept"
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return f"the library is damaged ({error}). Restore a backup, or move it away and index anew"
    return str(error)
