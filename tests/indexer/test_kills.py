"""A few kills belong to the suite. `make kills` runs many."""

import contextlib
import random
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.kit import changed_model, command, music, retune, run, write
from tests.store.test_storage import FIXTURES, sql
from timbrel import Library

# Dies at a given step of SQLite's own program, so also in the middle of a statement.
DYING_MIGRATION = """
import itertools, os, sqlite3, sys, timbrel
steps, honest = itertools.count(1), sqlite3.connect
def step():
    if next(steps) == int(sys.argv[2]):
        os.kill(os.getpid(), 9)
def connect(*arguments, **options):
    connection = honest(*arguments, **options)
    connection.set_progress_handler(step, 1)
    return connection
sqlite3.connect = connect
timbrel.Library(sys.argv[1]).close()
print(next(steps))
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


def seconds_to_run(*arguments):
    started = time.monotonic()
    run(*arguments)
    return time.monotonic() - started


def is_killed(arguments, after, how):
    process = psutil.Popen(
        command(*arguments), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        process.wait(after)
    except psutil.TimeoutExpired:
        workers = process.children(recursive=True)
        process.send_signal(how)
        process.wait()
        assert_ended(workers)
        return True
    return False


@pytest.mark.parametrize("work", ["index", "reanalysis"])
def test_kills_end_in_the_same_results_as_a_clean_run(tmp_path, pytestconfig, work):
    folder, start, chance = tmp_path / "music", tmp_path / "start", random.Random(0)
    for number in range(24):
        audio = music(number % 12, 5.0, 2.0 + 6 * (number // 12), 11_025)
        write(folder / f"{number}.wav", audio, 11_025)
    with Library(start) as library:
        if work == "reanalysis":
            library.index(folder, jobs=1)
            library.choose_model(changed_model(library, tmp_path / "new.npz", retune))
        ids = {track.path: track.id for track in library.tracks()}
    job = ("index", folder, "--reanalyse", "--strict", "-j", "1", "--library")
    whole_run = seconds_to_run(*job, shutil.copytree(start, tmp_path / "clean"))
    with Library(tmp_path / "clean") as clean:
        expected = everything(clean)

    left = pytestconfig.getoption("kills")
    while left:
        killed, kept = shutil.copytree(start, tmp_path / "killed"), len(ids)
        for turn in range(min(left, 4)):
            how = signal.SIGINT if left % 4 == 1 else signal.SIGKILL
            if not is_killed((*job, killed), chance.uniform(0.1, 0.95) * whole_run, how):
                if turn == 0:  # The machine has become faster since the run was timed.
                    whole_run *= 0.7
                break
            left -= 1
            with Library(killed) as library:
                before, kept = kept, len(library.tracks())
            assert kept >= before
        run(*job, killed)
        with Library(killed) as library:
            assert (library.check(), everything(library)) == ([], expected)
            assert ids.items() <= {track.path: track.id for track in library.tracks()}.items()
        shutil.rmtree(killed)


def test_a_killed_migration_loses_nothing(tmp_path, pytestconfig):
    def migrate(folder, last_step):
        arguments = [sys.executable, "-c", DYING_MIGRATION, folder, str(last_step)]
        return subprocess.run(arguments, capture_output=True, text=True)

    steps = int(migrate(shutil.copytree(FIXTURES[0], tmp_path / "clean"), 0).stdout)
    with Library(tmp_path / "clean") as clean:
        expected = everything(clean), clean.missing(), clean.status()
    moments = random.Random(0).choices(range(1, steps), k=pytestconfig.getoption("kills") - 1)
    for step in (steps - 200, *moments):  # The first is after the commit, while tags are learned.
        killed = shutil.copytree(FIXTURES[0], tmp_path / "killed")
        assert migrate(killed, step).returncode == -signal.SIGKILL
        with Library(killed) as library:
            assert (everything(library), library.missing(), library.status()) == expected
        assert sql(killed, "SELECT count(*) FROM analyses", "library.db.0001.backup") == [(6,)]
        shutil.rmtree(killed)
