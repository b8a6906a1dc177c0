"""The indexer's entry points: which folders, which model and which pool a run gets."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from timbrel.errors import FileError, TimbrelError, UsageError
from timbrel.indexer import shelf
from timbrel.indexer.jobs import Pool
from timbrel.indexer.pool import LocalPool, usable_cores
from timbrel.indexer.run import IndexRun, Plan
from timbrel.store import ledger, settings
from timbrel.store.catalogue import track_counts
from timbrel.store.database import Database
from timbrel.track import IndexReport, Progress


def index(
    database: Database,
    paths: Sequence[Path],
    *,
    exclude: Sequence[str] | None = None,
    retry: bool = False,
    reanalyse: bool = False,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[Progress], None],
) -> IndexReport:
    """The caller holds the writer's lock."""
    if jobs is not None and jobs < 1:
        raise UsageError("there must be at least one job")
    roots = _remembered_roots(database, paths, exclude, everything=not paths or reanalyse)
    model_id = _model_for_run(database, reanalyse)

    def open_pool() -> Pool:
        if scheduler is None:
            return LocalPool(jobs or usable_cores())
        from timbrel.indexer.cluster import ClusterPool

        return ClusterPool(scheduler, model_id, database.model_folder)

    plan = Plan(roots, not paths or reanalyse, model_id, retry, open_pool, progress)
    report = IndexRun(database, plan).run()
    with database.writing() as connection:
        if settings.get(connection, "model") != model_id:
            ledger.change_model(connection, model_id)
        report.missing = track_counts(connection)[1]
    return report


def choose_model(database: Database, path: Path | None) -> None:
    """Make a model file, or else the bundled model, the one that reanalysis uses."""
    model_id = None
    if path is not None:
        from timbrel.indexer.model import Model

        model_id = shelf.keep_model(Model.load(path), database.model_folder).stem
    with database.writing() as connection:
        is_default = model_id == shelf.default_model_id()
        settings.put(connection, "chosen_model", None if is_default else model_id)


def prune(database: Database) -> int:
    """Delete the files that are marked missing and still are. Returns how many tracks went."""
    with database.writing() as connection:
        before = track_counts(connection)[1]
        for known in ledger.known_files(connection).values():
            if known.missing and not os.path.isfile(known.path):
                ledger.delete_file(connection, known.id)
        kept = [ledger.stored_path(path) for path in ledger.known_files(connection)]
        for folder in settings.known_folders(connection):
            if not folder.exists() and not any(path.is_relative_to(folder) for path in kept):
                settings.forget_folder(connection, folder)
        return before - track_counts(connection)[1]


def _remembered_roots(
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


def _model_for_run(database: Database, reanalyse: bool) -> str:
    with database.writing() as connection:
        active = settings.get(connection, "model")
        wanted = shelf.wanted_model_id(settings.get(connection, "chosen_model"))
        if active == wanted or (active and not reanalyse and any(track_counts(connection))):
            return str(active)
        settings.add_model(connection, shelf.load_model(wanted, database.model_folder).info)
        if not any(track_counts(connection)):
            settings.put(connection, "model", wanted)
        return wanted
