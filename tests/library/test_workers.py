import contextlib
import os
import random
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.kit import command, music, run, write
from timbrel import Library, TimbrelError
from timbrel.indexer import pool

KILLS = 50
SABOTAGED_WORKER = """
import os, time
from timbrel.indexer import worker
honest = worker.perform
def perform(job, tick):
    if b"rock" in job.file.path:
        os.kill(os.getpid(), 11)
    if b"strings" in job.file.path:
        time.sleep(600)
    return honest(job, tick)
worker.perform = perform
worker.main()
"""


def everything(library):
    """All that a user can see, but for ids, which follow the order in which workers finish."""
    return [
        (
            track.to_json() | {"id": 0},
            library.timeline(track),
            [(match.track.path, round(match.score, 3)) for match in library.search(track, 3)],
        )
        for track in library.tracks()
    ]


def assert_ended(processes):
    def is_running(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 20
    while any(map(is_running, processes)):
        assert time.monotonic() < deadline, "a worker was left behind"
        time.sleep(0.02)


def test_a_crash_or_a_hang_costs_one_file(demo, folder, tmp_path, monkeypatch):
    # The demo has been indexed, so that no worker spends its few seconds on compiling.
    monkeypatch.setattr(pool, "COMMAND", (sys.executable, "-c", SABOTAGED_WORKER))
    monkeypatch.setattr(pool, "STALL_SECONDS", 10)
    with Library(tmp_path / "library") as library:
        assert library.index(folder, jobs=2).added == 1
        assert {problem.path.stem: problem.reason for problem in library.status().failed} == {
            "rock": "it crashed the analysis (signal 11)",
            "strings": "its analysis hung for 10 s",
        }
    assert not psutil.Process().children()


def test_workers_that_cannot_start_are_no_files_fault(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "COMMAND", (sys.executable, "-c", "raise SystemExit(1)"))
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


@pytest.mark.timeout(400)
def test_fifty_kills_end_in_the_same_results_as_a_clean_run(tmp_path):
    folder, chance = tmp_path / "music", random.Random(0)
    for number in range(96):
        write(
            folder / f"{number}.wav",
            music(number % 12, 5.0, 2.0 + 6 * (number // 12), 11_025),
            11_025,
        )
    started = time.monotonic()
    run("--library", tmp_path / "clean", "index", folder, "-j", "1")
    whole_run = time.monotonic() - started
    with Library(tmp_path / "clean") as clean:
        expected = everything(clean)

    def finish(killed):
        run("--library", killed, "index", folder, "--strict", "-j", "1")
        with Library(killed) as library:
            assert library.check() == []
            assert everything(library) == expected

    kills, libraries, kept = 0, 0, 0
    while kills < KILLS:
        killed = tmp_path / f"killed-{libraries}"
        indexer = psutil.Popen(
            command("--library", killed, "index", folder, "-j", "1"),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            indexer.wait(chance.uniform(0.05, 0.6) * whole_run)
        except psutil.TimeoutExpired:
            workers = indexer.children(recursive=True)
            indexer.send_signal(signal.SIGINT if kills % 5 == 4 else signal.SIGKILL)
            indexer.wait(30)
            assert_ended(workers)
            kills += 1
        with Library(killed) as library:
            before, kept = kept, library.status().tracks
        assert kept >= before
        if kept == len(expected) or kills == KILLS:
            finish(killed)
            libraries, kept = libraries + 1, 0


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
