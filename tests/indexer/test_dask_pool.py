import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import distributed
import pytest

import timbrel
from tests.indexer.test_kills import everything
from tests.kit import music, write
from timbrel import Library, TimbrelError

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
# As on a machine where the music is not mounted: every path leads elsewhere.
WITHOUT_THE_MUSIC = """
from timbrel.indexer.workers import dask_pool
from dataclasses import replace
dask_pool._perform = lambda job, honest=dask_pool._perform: honest(
    replace(job, file=job.file._replace(path=b"/unmounted" + job.file.path))
)
"""
DYING = """
import os
from timbrel.indexer.workers import dask_pool
dask_pool._perform = lambda job: os._exit(1)
"""


@pytest.fixture(scope="module")
def address():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "distributed.cli.dask_scheduler", *options],
        env=os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"},  # Else 3 for each.
        **QUIET,
    ) as scheduler:
        yield f"tcp://127.0.0.1:{port}"
        scheduler.kill()


@contextmanager
def workers(address, count, *options, cwd=None):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
    command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", *options]
    started = [subprocess.Popen(command, cwd=cwd, **QUIET) for _ in range(count)]
    try:
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(count, timeout=60)
        yield started
    finally:
        for worker in started:
            worker.kill()
            worker.wait()


def test_results_equal_a_local_run_though_a_worker_is_killed(address, tmp_path):
    for number in range(10):
        write(tmp_path / "music" / f"{number}.flac", music(number))
    with Library(tmp_path / "local") as local, Library(tmp_path / "spread") as spread:
        local.index(tmp_path / "music", jobs=1)
        with workers(address, 2) as started:
            report = spread.index(
                tmp_path / "music",
                scheduler=address,
                progress=lambda p: p.done == 2 and started[0].kill(),
            )
            assert started[0].poll() is not None
        assert (report.added, report.failed) == (10, 0)
        assert everything(spread) == everything(local)


def test_a_worker_with_another_model_is_a_clear_error(address, library, folder, tmp_path):
    other = shutil.copytree(Path(timbrel.__file__).parent, tmp_path / "other" / "timbrel")
    for model in (other / "models").glob("*.npz"):
        model.unlink()
    (other / "models" / "DEFAULT").write_text("0123456789ab")
    with workers(address, 1, cwd=other.parent), pytest.raises(TimbrelError) as raised:
        library.index(folder, scheduler=address)
    assert raised.match("worker tcp://127.0.0.1.* is not installed here .* 0123456789ab")


def test_a_worker_without_the_file_is_a_clear_error(address, library, folder, tmp_path):
    (tmp_path / "unmounted.py").write_text(WITHOUT_THE_MUSIC)
    with (
        workers(address, 1, "--preload", tmp_path / "unmounted.py"),
        pytest.raises(TimbrelError) as raised,
    ):
        library.index(folder, scheduler=address)
    assert raised.match(r"worker tcp://127.0.0.1.*cannot read .*\.flac.* same path")
    assert library.status().failed == []


def test_workers_that_keep_dying_stop_the_run(address, library, folder, tmp_path):
    (tmp_path / "dying.py").write_text(DYING)
    with (
        workers(address, 2, "--preload", tmp_path / "dying.py"),
        pytest.raises(TimbrelError, match="keep dying"),
    ):
        library.index(folder / "rock.flac", scheduler=address)
    assert library.status().failed == []


def test_an_address_that_is_none(library, folder):
    with pytest.raises(TimbrelError, match="no Dask scheduler answers"):
        library.index(folder, scheduler="nonsense://")
