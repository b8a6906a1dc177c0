import os
import resource
import subprocess
import sys

import psutil
import pytest

from tests.kit import run
from timbrel import Library, TimbrelError
from timbrel.indexer.workers import local_pool

SABOTAGED_WORKER = """
import os, threading, time
from timbrel.indexer.workers import child_process
honest = child_process.perform
def perform(job, tick):
    path = job.file.path if hasattr(job, "file") else b""
    if b"rock" in path:
        os.kill(os.getpid(), 11)
    if b"strings" in path:
        time.sleep(600)
    def keep_ticking():  # However slow the machine, this file must not count as hung.
        while not done.wait(0.2):
            tick()
    done, ticker = threading.Event(), threading.Thread(target=keep_ticking)
    ticker.start()
    outcome = honest(job, int)
    done.set()
    ticker.join()
    return outcome
child_process.perform = perform
child_process.main()
"""


def test_a_crash_or_a_hang_costs_one_file(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(local_pool, "COMMAND", (sys.executable, "-c", SABOTAGED_WORKER))
    monkeypatch.setattr(local_pool, "STALL_SECONDS", 10)
    with Library(tmp_path / "library") as library:
        assert library.index(folder, jobs=2).added == 1
        assert {problem.path.stem: problem.reason for problem in library.status().failed} == {
            "rock": "it crashed the analysis (signal 11)",
            "strings": "its analysis hung for 10 s",
        }
    assert not psutil.Process().children()


def test_workers_that_cannot_start_are_no_files_fault(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(local_pool, "COMMAND", (sys.executable, "-c", "raise SystemExit(1)"))
    with Library(tmp_path / "library") as library:
        with pytest.raises(TimbrelError, match="cannot start"):
            library.index(folder)
        assert library.status().failed == []


def test_a_script_needs_no_main_guard(folder, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import timbrel\nprint(timbrel.Library('library').index({str(folder)!r}).added)"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path) == b"3\n"


def test_search_works_and_a_second_indexer_is_told_who_holds_the_library(library, folder):
    seen = []

    def meanwhile(progress):
        if progress.done == 2:
            flag = ("--library", library.folder)
            seen.extend([run(*flag, "search", "piano").stdout, run(*flag, "index", code=1).stderr])
            seen.append(library.status().indexing)

    library.index(folder, progress=meanwhile)
    assert "rock" in seen[0]
    assert f"process {os.getpid()} on" in seen[1]
    assert (seen[2].done, seen[2].total, library.status().indexing) == (2, 3, None)


def test_a_full_disk_is_a_clear_error_and_loses_nothing(library, folder):
    library.index(folder / "rock.flac")
    library.close()

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    done = run("--library", library.folder, "index", folder, code=1, preexec_fn=limit_file_size)
    assert "library.db: the disk" in done.stderr
    assert "full" in done.stderr
    assert (library.status().failed, library.check()) == ([], [])
    assert library.index(folder).unchanged >= 1
