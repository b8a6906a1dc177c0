"""What the benchmarks share: their options, their tables, timing and worker processes."""

import argparse
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits


def parser(description: str | None, *, debian: bool = True) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("data", type=Path, help="folder with notes/, voice/, stems/ and songs/")
    if debian:
        options.add_argument("debian", type=Path, help="folder of unpacked Debian packages")
    options.add_argument(
        "--work", type=Path, default=Path("build/benchmarks"), help="where made audio is kept"
    )
    return options


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 3) -> None:
    """As Markdown, ready for the docs."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        cells = [cell if isinstance(cell, str | int) else f"{cell:.{digits}f}" for cell in row]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time, over all threads, of several runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def in_parallel(function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        return list(pool.map(function, items))
