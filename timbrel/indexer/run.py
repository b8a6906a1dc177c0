"""One indexing run: carrying out the plan, and recording each outcome as it comes."""

import logging
import os
from collections import Counter, deque
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from timbrel.core.errors import TimbrelError, UsageError
from timbrel.core.file_contents import Contents
from timbrel.core.machine import usable_cores
from timbrel.core.reports import IndexReport, Progress
from timbrel.indexer.model_choice import model_for_run
from timbrel.indexer.plan import Step, Survey, is_replaced, plan_steps, survey
from timbrel.indexer.roots import remembered_roots
from timbrel.indexer.scan import Found, scan
from timbrel.indexer.workers.local_pool import LocalPool
from timbrel.indexer.workers.messages import Analyse, Analysed, Failed, Fatal, Inspect, Job, Pool
from timbrel.store import file_records, settings
from timbrel.store.catalogue import track_counts
from timbrel.store.database import Database
from timbrel.store.file_records import Known

log = logging.getLogger(__name__)

Result = Literal["added", "updated", "moved", "failed"]


@dataclass(frozen=True, kw_only=True)
class Options:
    exclude: Sequence[str] | None = None
    retry: bool = False
    reanalyse: bool = False
    jobs: int | None
    scheduler: str | None
    progress: Callable[[Progress], None]


def index(database: Database, paths: Sequence[Path], options: Options) -> IndexReport:
    """The caller holds the writer's lock."""
    if options.jobs is not None and options.jobs < 1:
        raise UsageError("there must be at least one job")
    everything = not paths or options.reanalyse
    roots = remembered_roots(database, paths, options.exclude, everything)
    model_id = model_for_run(database, options.reanalyse)
    with database.reading() as connection:
        known = file_records.known_files(connection)
        lacking = file_records.files_lacking(connection, model_id)
    found = scan(roots, known)
    files = survey(known, found, lacking, options.retry)
    _mark_missing(database, files, None if everything else roots)
    run = _Run(database, options, model_id, known, lacking, files)
    if files.changed or files.new:
        run.carry_out()
    with database.writing() as connection:
        if settings.get(connection, "model") != model_id:
            file_records.change_model(connection, model_id)
        missing = track_counts(connection)[1]
    still_failed = sum(bool(record.failure) for record in files.untouched)
    return IndexReport(
        seen=len(found),
        added=run.results["added"],
        updated=run.results["updated"],
        moved=run.results["moved"],
        unchanged=len(files.untouched) - still_failed,
        failed=run.results["failed"] + still_failed,
        analysed=run.analysed_tracks,
        missing=missing,
    )


def _mark_missing(database: Database, files: Survey, roots: Iterable[Path] | None) -> None:
    """Only files below `roots` go missing, if there are any."""
    starts = (b"",) if roots is None else tuple(os.path.join(os.fsencode(r), b"") for r in roots)
    returned = [record.id for record in files.untouched if record.missing]
    gone = [
        record.id
        for record in files.unseen
        if (record.path + b"/").startswith(starts)
        if not record.missing and not os.path.isfile(record.path)
    ]
    if returned or gone:
        with database.writing() as connection:
            file_records.set_missing(connection, returned, False)
            file_records.set_missing(connection, gone, True)


class _Run:
    """Every outcome is its own transaction, so an interruption loses only the files in flight."""

    def __init__(
        self,
        database: Database,
        options: Options,
        model_id: str,
        known: dict[bytes, Known],
        lacking: set[int],
        files: Survey,
    ) -> None:
        self._database, self._options, self._model_id = database, options, model_id
        self._known, self._lacking, self._files = known, lacking, files
        self._queue: deque[Job] = deque()
        self.results: Counter[Result] = Counter()
        self.analysed_tracks = 0

    def carry_out(self) -> None:
        """Known paths come first, and replaced audio last: files may have swapped names."""
        self._report_progress()
        with closing(self._open_pool()) as pool:
            replaced = []
            for file, contents in self._work(pool, map(Inspect, self._files.changed)):
                if is_replaced(file, contents, self._known):
                    replaced.append((file, contents))
                else:
                    self._take(plan_steps([(file, contents)], self._known, (), self._lacking))
            steps = self._plan_moves(replaced, {file.path for file, _ in replaced})
            self._take(step for step in steps if step.source)
            waiting = {step.file.path: step for step in steps if not step.source}
            for inspected in self._work(pool, map(Inspect, self._files.new)):
                self._take(self._plan_moves([inspected], waiting))
            list(self._work(pool, map(self._analysis, waiting.values())))

    def _open_pool(self) -> Pool:
        if self._options.scheduler is None:
            return LocalPool(self._options.jobs or usable_cores())
        from timbrel.indexer.workers.dask_pool import ClusterPool

        return ClusterPool(self._options.scheduler, self._model_id, self._database.model_folder)

    def _work(self, pool: Pool, jobs: Iterable[Job]) -> Iterator[tuple[Found, Contents]]:
        """Empty the queue. Analyses and failures are recorded, and inspections yielded."""
        self._queue.extend(jobs)
        running = 0
        while self._queue or running:
            while self._queue and running < pool.capacity:
                pool.submit(self._queue.popleft())
                running += 1
            job, outcome = pool.next_outcome()
            running -= 1
            if isinstance(outcome, Fatal):
                if not outcome.unreadable or os.access(job.file.path, os.R_OK):
                    raise TimbrelError(outcome.message)
                outcome = Failed("it cannot be read")
            if isinstance(outcome, Failed):
                self._failed(job.file, outcome.reason)
            elif isinstance(outcome, Contents):
                yield job.file, outcome
            elif isinstance(job, Analyse):
                self._analysed(job, outcome)

    def _plan_moves(
        self, inspected: list[tuple[Found, Contents]], replaced_paths: Container[bytes]
    ) -> list[Step]:
        with self._database.reading() as connection:
            departed = [
                record
                for file, contents in inspected
                for record in file_records.files_with_audio(connection, contents.digest)
                if record.path in replaced_paths or _has_left(record, file)
            ]
        return plan_steps(inspected, self._known, departed, self._lacking)

    def _take(self, steps: Iterable[Step]) -> None:
        for step in steps:
            file = step.file
            if step.source and step.is_move:
                with self._database.writing() as connection:
                    file_records.move_file(connection, step.source.id, file.path)
            if step.needs_analysis:
                self._queue.appendleft(self._analysis(step))  # While it is in the disk cache.
                continue
            with self._database.writing() as connection:
                file_records.record_tags(connection, file.path, file.stamp, step.contents)
            result: Result = "moved" if step.is_move else "updated"
            self._finish(file, result, [step.contents.sheet_warning])

    def _analysis(self, step: Step) -> Analyse:
        return Analyse(step.file, step.contents, self._model_id, self._database.model_folder)

    def _analysed(self, job: Analyse, result: Analysed) -> None:
        file, known = job.file, self._known.get(job.file.path)
        with self._database.writing() as connection:
            file_records.record_analyses(
                connection, file.path, file.stamp, job.contents, result.tracks, result.warnings
            )
        self.analysed_tracks += len(result.tracks)
        warnings = [job.contents.sheet_warning, *result.warnings]
        self._finish(file, "updated" if known and known.digest else "added", warnings)

    def _failed(self, file: Found, reason: str) -> None:
        with self._database.writing() as connection:
            if os.path.exists(file.path):
                file_records.record_failure(connection, file.path, file.stamp, reason)
            elif file_id := file_records.file_id_at(connection, file.path):
                file_records.set_missing(connection, [file_id], True)  # Unplugged just now.
        self._finish(file, "failed", [reason])

    def _finish(self, file: Found, result: Result, warnings: Iterable[str | None]) -> None:
        for warning in filter(None, warnings):
            log.warning("%s: %s", os.fsdecode(file.path), warning)
        self.results[result] += 1
        self._report_progress()

    def _report_progress(self) -> None:
        total = len(self._files.changed) + len(self._files.new)
        self._options.progress(Progress(self.results.total(), total))


def _has_left(record: Known, file: Found) -> bool:
    try:
        # The same file under another name, too: a hard link, or a disk that ignores case.
        return os.path.samefile(record.path, file.path)
    except (OSError, ValueError):
        return True
