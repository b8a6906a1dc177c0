"""A few kills belong to the suite. `make kills` runs many."""

import contextlib
import random
import signal
import subprocess
import time

import psutil

from tests.kit import command, music, run, write
from timbrel import Library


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


def test_kills_end_in_the_same_results_as_a_clean_run(tmp_path, pytestconfig):
    wanted = pytestconfig.getoption("kills")
    folder, chance = tmp_path / "music", random.Random(0)
    for number in range(24):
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
    while kills < wanted:
        killed = tmp_path / f"killed-{libraries}"
        indexer = psutil.Popen(
            command("--library", killed, "index", folder, "-j", "1"),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            indexer.wait(chance.uniform(0.05, 0.9) * whole_run)
        except psutil.TimeoutExpired:
            workers = indexer.children(recursive=True)
            indexer.send_signal(signal.SIGINT if kills % 4 == 3 else signal.SIGKILL)
            indexer.wait(30)
            assert_ended(workers)
            kills += 1
        with Library(killed) as library:
            before, kept = kept, library.status().tracks
        assert kept >= before
        if kept == len(expected) or kills == wanted:
            finish(killed)
            libraries, kept = libraries + 1, 0
