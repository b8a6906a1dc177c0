"""What indexing costs, beside bliss and the last release. Run nothing else meanwhile."""

import cProfile
import math
import os
import pstats
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import timbrel
from benchmarks.common import cpu_seconds, parser, print_table
from benchmarks.material import FORMATS, song_file, unlike_copy
from benchmarks.versions import PRESENT, Version, add_release_option, released
from timbrel.audio.decode import AudioFile
from timbrel.indexer.scan import Found
from timbrel.indexer.workers.messages import Analyse, Inspect
from timbrel.indexer.workers.perform_job import perform
from timbrel.store import model_files

COPIES = 10
ROUNDS = 3
_BLISS = """
import sys
from pathlib import Path
from bliss_audio import Song
for path in Path(sys.argv[1]).iterdir():
    Song(str(path))
"""
# Run from a small process, because a child's peak starts at its parent's size.
_WEIGH = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
# Each stage, by the file and the function in which its time accumulates.
STAGES = {
    "Identity and tags": [("read_contents.py", "read_contents")],
    "Decoding and resampling": [("decode.py", "mono")],
    "STFT": [("spectrum.py", "power_frames")],
    "KAM and mel bands": [("parts.py", "separated_parts")],
    "Network": [("network.py", "__call__")],
    "Signatures": [("cluster_signatures.py", "mixture_logits")],
    "Sparse coding": [("sparse_coding.py", "encode"), ("single_pass.py", "coded_spectra")],
    "Timbre statistics": [("timbre.py", "add")],
    "Tempo, key and energy": [("sketch.py", "add"), ("pipeline.py", "measures_of")],
    "Passages": [("from_windows.py", "passages_of"), ("single_pass.py", "_window_means")],
    "Thumbnail": [("outline.py", "add"), ("choice.py", "choose_thumbnail")],
}


@contextmanager
def folder_of(song: Path, copies: int) -> Iterator[Path]:
    """Its parent is temporary too."""
    with tempfile.TemporaryDirectory() as parent:
        folder = Path(parent, "music")
        folder.mkdir()
        for number in range(copies):
            unlike_copy(song, folder / f"{number}{song.suffix}", number)
        yield folder


def start_indexing(folder: Path, version: Version = PRESENT, jobs: int = 1) -> subprocess.Popen:
    library = folder.parent / f"library-{version.name}"
    command = ["-m", "timbrel", "--library", library, "index", folder, "--strict", "--jobs", jobs]
    return version.start(*command)


def cpu_until_done(process: subprocess.Popen) -> float:
    """With its workers'."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return usage.ru_utime + usage.ru_stime


def index_cost(song: Path, copies: int, jobs: int = 1) -> tuple[float, float]:
    """CPU and wall seconds of the whole command on a new library."""
    with folder_of(song, copies) as folder:
        started = time.perf_counter()
        return cpu_until_done(start_indexing(folder, jobs=jobs)), time.perf_counter() - started


def costs_in_turn(song: Path, copies: int, release: Version) -> list[float]:
    """Of this code, the release and bliss."""
    with folder_of(song, copies) as folder:
        costs = [cpu_until_done(start_indexing(folder, version)) for version in (PRESENT, release)]
        try:
            return [*costs, cpu_until_done(PRESENT.start("-c", _BLISS, folder))]
        except subprocess.CalledProcessError:  # Its wheel dies on some processors.
            return [*costs, math.nan]


def against_peers(song: Path, release: Version) -> list[float | str]:
    """The cost of one more track is what a run of many costs beyond a run of one."""
    one, many = (
        np.median([costs_in_turn(song, copies, release) for _ in range(ROUNDS)], axis=0)
        for copies in (1, 1 + COPIES)
    )
    each, before, bliss = (many - one) / COPIES

    def decode() -> None:
        with AudioFile(song) as audio:
            sum(1 for _ in audio.blocks())

    beside_bliss = ["does not run", ""] if math.isnan(bliss) else [bliss, each / bliss]
    return [each, before, each / before, *beside_bliss, cpu_seconds(decode), one[0] - each]


def stage_shares(song: Path) -> list[list]:
    def work() -> None:
        file = Found(os.fsencode(song), "")
        perform(
            Analyse(file, perform(Inspect(file), int), model_files.default_model_id(), song.parent),
            int,
        )

    work()
    profile = cProfile.Profile()
    profile.runcall(work)
    stats = pstats.Stats(profile)
    total = {(Path(file).name, name): row[3] for (file, _, name), row in stats.stats.items()}
    seconds = {stage: sum(total[place] for place in places) for stage, places in STAGES.items()}
    # Each of these pulls its input from the one before, whose time it would count again.
    seconds["KAM and mel bands"] -= seconds["STFT"]
    seconds["STFT"] -= seconds["Decoding and resampling"]
    seconds["Other"] = stats.total_tt - sum(seconds.values())
    return [[stage, f"{value / stats.total_tt:.0%}"] for stage, value in seconds.items()]


def peak_megabytes(*arguments: object) -> float:
    """The most memory that the command or any one of its workers holds."""
    command = [sys.executable, "-m", "timbrel", "--library", "library", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        printed = subprocess.check_output([sys.executable, "-c", _WEIGH, *command], cwd=folder)
    return int(printed) / 1024


def first_run_seconds(song: Path) -> tuple[float, float]:
    """Wall seconds of a first and a second run, where nothing can be written beside the code."""
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(
            Path(timbrel.__file__).parent,
            Path(folder, "timbrel"),
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        for package in copy.rglob("__init__.py"):
            (package.parent / "__pycache__").touch()  # Unlike permissions, this stops root too.
        times = []
        for library in ("first", "second"):
            started = time.perf_counter()
            command = [sys.executable, "-m", "timbrel", "--library", library, "index", str(song)]
            environment = os.environ | {"XDG_CACHE_HOME": f"{folder}/cache", "PYTHONPATH": folder}
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
            times.append(time.perf_counter() - started)
    return times[0], times[1]


def main() -> None:
    arguments = parser(__doc__, debian=False)
    add_release_option(arguments)
    options = arguments.parse_args()
    release = released(options.release, options.work)
    threadpool_limits(1)
    files = {kind: song_file(options.data, options.work, kind) for kind in FORMATS}
    header = ["Format", "Timbrel, s", f"{release.name}, s", "Ratio", "bliss, s", "Ratio"]
    rows = ([kind, *against_peers(song, release)] for kind, song in files.items())
    print_table([*header, "Decoding alone, s", "Start of a run, s"], rows, 2)
    print_table(["Stage", "Share"], stage_shares(files["MP3"]))

    song = files["FLAC"]
    (_, one), (cpu, two) = (index_cost(files["MP3"], 60, jobs) for jobs in (1, 2))
    print(
        f"\n60 tracks: {one:.1f} s with one worker, {two:.1f} s with two "
        f"({one / two:.2f} times as fast, {cpu / two:.2f} cores busy)"
    )
    start = index_cost(song, 1)[0]
    each = (index_cost(song, 11)[0] - start) / 10
    longer = index_cost(song_file(options.data, options.work, "FLAC", 10), 1)[0] - (start - each)
    print(f"Ten times as long: {longer / each:.1f} times the CPU time")
    mix, hour = (song_file(options.data, options.work, "FLAC", repeats) for repeats in (45, 15))
    print(f"Three hours: {peak_megabytes('index', mix):.0f} MB at most in a process")
    print(f"Separating one hour: {peak_megabytes('separate', hour, '-o', 'parts'):.0f} MB")
    first, second = first_run_seconds(song)
    print(f"Read-only install: first run {first:.1f} s, second {second:.1f} s")


if __name__ == "__main__":
    main()
