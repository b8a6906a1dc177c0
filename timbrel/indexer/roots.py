"""The folders that a run scans, and the patterns left out of each."""

import os
from collections.abc import Sequence
from pathlib import Path

from timbrel.core.errors import FileError, TimbrelError
from timbrel.store import settings
from timbrel.store.database import Database


def remembered_roots(
    database: Database, paths: Sequence[Path], exclude: Sequence[str] | None, everything: bool
) -> dict[Path, list[str]]:
    with database.writing() as connection:
        known = settings.known_folders(connection)
        for path in paths:
            if not os.path.exists(path) and path not in known:
                raise FileError(path, "no such file or folder")
        if not paths and not known:
            raise TimbrelError("the library has no folders yet: run `timbrel index FOLDER`")
        roots = dict(known) if everything else {}
        for path in paths or list(known):
            inherited = [pattern for parent in path.parents for pattern in known.get(parent, [])]
            roots[path] = (
                known.get(path, inherited) if exclude is None else list(filter(None, exclude))
            )
            settings.remember_folder(connection, path, roots[path])
    return roots
