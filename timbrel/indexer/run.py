"""One indexing run: deciding what each file needs, and recording each outcome as it comes."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from timbrel.contents import Contents
from timbrel.errors import TimbrelError
from timbrel.indexer.jobs import Analyse, Analysed, Failed, Fatal, Inspect, Job, Pool
from timbrel.indexer.scan import Found, scan
from timbrel.store import ledger
from timbrel.store.database import Database
from timbrel.store.ledger import Known
from timbrel.track import IndexReport, Progress

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    roots: Mapping[Path, Sequence[str]]
    everything: bool  # Whether these are all of the library's folders.
    model_id: str
    retry: bool
    open_pool: Callable[[], Pool]
    progress: Callable[[Progress], None]


class IndexRun:
    """Every outcome is its own transaction, so an interruption loses only the files in flight."""

    def __init__(self, database: Database, plan: Plan) -> None:
        self._database = database
        self._plan = plan
        self._report = IndexReport()
        self._queue: deque[Job] = deque()
        self._done = self._total = 0
        with database.reading() as connection:
            self._known = ledger.known_files(connection)
            self._lacking = ledger.files_lacking(connection, plan.model_id)
        # Known files whose path now holds other audio. Theirs may yet turn up elsewhere.
        self._displaced: set[int] = set()
        self._deferred: list[tuple[Found, Contents]] = []
        self._claimed: set[int] = set()

    def run(self) -> IndexReport:
        found = scan(self._plan.roots, self._known)
        self._report.seen = len(found)
        changed, new = self._sort_out(found)
        self._total = len(changed) + len(new)
        if self._total:
            self._plan.progress(Progress(0, self._total))
            pool = self._plan.open_pool()
            try:
                # Known paths first, and their analysis last: files may have swapped names.
                self._work(pool, map(Inspect, changed))
                self._deferred = [each for each in self._deferred if not self._recognise(*each)]
                self._work(pool, map(Inspect, new))
                self._work(pool, (self._analysis(*each) for each in self._deferred))
            finally:
                pool.close()
        return self._report

    def _sort_out(self, found: list[Found]) -> tuple[list[Found], list[Found]]:
        changed, new, returned = [], [], []
        for file in found:
            known = self._known.get(file.path)
            if known is None:
                new.append(file)
            elif known.stamp != file.stamp or (
                self._plan.retry if known.failure else known.id in self._lacking
            ):
                changed.append(file)
            else:
                self._report.failed += bool(known.failure)
                self._report.unchanged += not known.failure
                if known.missing:
                    returned.append(known.id)
        roots = tuple(os.path.join(os.fsencode(root), b"") for root in self._plan.roots)
        gone = [
            self._known[path].id
            for path in self._known.keys() - {file.path for file in found}
            if self._plan.everything or (path + b"/").startswith(roots)
            if not self._known[path].missing and not os.path.isfile(path)
        ]
        if returned or gone:
            with self._database.writing() as connection:
                ledger.set_missing(connection, returned, False)
                ledger.set_missing(connection, gone, True)
        return changed, new

    def _work(self, pool: Pool, jobs: Iterable[Job]) -> None:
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
                self._inspected(job.file, outcome)
            elif isinstance(job, Analyse):
                self._analysed(job, outcome)

    def _inspected(self, file: Found, contents: Contents) -> None:
        known = self._known.get(file.path)
        if known and known.digest == contents.digest:
            self._reuse(file, contents, known)
        elif known:
            self._displaced.add(known.id)
            self._deferred.append((file, contents))
        elif not self._recognise(file, contents):
            self._queue.appendleft(self._analysis(file, contents))  # While it is in the disk cache.

    def _recognise(self, file: Found, contents: Contents) -> bool:
        """Whether this is the audio of a known file that has left its place."""
        with self._database.reading() as connection:
            candidates = ledger.files_with_audio(connection, contents.digest)
        name = os.path.basename(file.path)
        for known in sorted(candidates, key=lambda other: os.path.basename(other.path) != name):
            if known.id not in self._claimed and self._has_left(known, file):
                self._claimed.add(known.id)
                with self._database.writing() as connection:
                    ledger.move_file(connection, known.id, file.path)
                self._reuse(file, contents, known)
                return True
        return False

    def _has_left(self, known: Known, file: Found) -> bool:
        try:
            # The same file under another name, too: a hard link, or a disk that ignores case.
            return known.id in self._displaced or os.path.samefile(known.path, file.path)
        except (OSError, ValueError):
            return True

    def _reuse(self, file: Found, contents: Contents, known: Known) -> None:
        if known.cuts != contents.cuts or known.id in self._lacking:
            self._queue.appendleft(self._analysis(file, contents))
            return
        with self._database.writing() as connection:
            ledger.record_tags(connection, file.path, file.stamp, contents)
        self._finish(
            file, "updated" if known.path == file.path else "moved", [contents.sheet_warning]
        )

    def _analysis(self, file: Found, contents: Contents) -> Analyse:
        return Analyse(file, contents, self._plan.model_id, self._database.model_folder)

    def _analysed(self, job: Analyse, result: Analysed) -> None:
        file, known = job.file, self._known.get(job.file.path)
        with self._database.writing() as connection:
            ledger.record_analyses(
                connection, file.path, file.stamp, job.contents, result.tracks, result.warnings
            )
        self._report.analysed += len(result.tracks)
        count = "updated" if known and known.digest else "added"
        self._finish(file, count, [job.contents.sheet_warning, *result.warnings])

    def _failed(self, file: Found, reason: str) -> None:
        with self._database.writing() as connection:
            if os.path.exists(file.path):
                ledger.record_failure(connection, file.path, file.stamp, reason)
            elif known := self._known.get(file.path):  # Its drive was unplugged just now.
                ledger.set_missing(connection, {known.id} - self._claimed, True)
        self._finish(file, "failed", [reason])

    def _finish(self, file: Found, count: str, warnings: Iterable[str | None]) -> None:
        for warning in filter(None, warnings):
            log.warning("%s: %s", os.fsdecode(file.path), warning)
        setattr(self._report, count, getattr(self._report, count) + 1)
        self._done += 1
        self._plan.progress(Progress(self._done, self._total))
