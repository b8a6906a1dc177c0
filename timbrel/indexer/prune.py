"""Deleting what is gone for good."""

import os

from timbrel.store import file_records, settings
from timbrel.store.catalogue import track_counts
from timbrel.store.database import Database


def prune(database: Database) -> int:
    """Delete the files that are marked missing and still are. Returns how many tracks went."""
    with database.writing() as connection:
        before = track_counts(connection)[1]
        for known in file_records.known_files(connection).values():
            if known.missing and not os.path.isfile(known.path):
                file_records.delete_file(connection, known.id)
        kept = [file_records.stored_path(path) for path in file_records.known_files(connection)]
        for folder in settings.known_folders(connection):
            if not folder.exists() and not any(path.is_relative_to(folder) for path in kept):
                settings.forget_folder(connection, folder)
        return before - track_counts(connection)[1]
