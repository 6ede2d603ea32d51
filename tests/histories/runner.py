"""Play many histories on SQLite: python -m tests.histories FIRST LAST [--workers N] [--counted]."""

import argparse
import gc
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

from tests.histories.machine import HistoryFailed, play
from tests.histories.office import empty_sqlite_store

# A store in memory spares each commit its wait for the disk.
_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None


@cache
def _spare_the_libraries():
    """Keep the collector from going over all that the first history imported, again and again."""
    gc.freeze()


def _play(root, counted, seed):
    """The counts of a history, and its failure if it has one."""
    with tempfile.TemporaryDirectory(dir=root) as name:
        folder = Path(name)
        try:
            return play(seed, empty_sqlite_store(folder), folder, counted), None
        except HistoryFailed as failure:
            return Counter(histories=1), str(failure)
        finally:
            _spare_the_libraries()


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.histories", description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, help="the last seed; alone, a failure prints its script")
    parser.add_argument("--workers", type=int, default=1, help="processes to play them in")
    parser.add_argument("--counted", action="store_true", help="with [small_municipalities]")
    options = parser.parse_args()
    seeds = range(options.first, options.last + 1)

    start = time.monotonic()
    counts, failing = Counter(), []
    with (
        tempfile.TemporaryDirectory(dir=_MEMORY) as root,
        ProcessPoolExecutor(options.workers, get_context("spawn")) as pool,
    ):
        spread = pool.map if options.workers > 1 else map
        for seed, (own, failure) in zip(
            seeds, spread(partial(_play, root, options.counted), seeds), strict=True
        ):
            counts.update(own)
            if failure:
                failing.append(seed)
                print(failure if len(seeds) == 1 else failure.split("\n\n")[0], flush=True)
    for name, count in sorted(counts.items()):
        print(f"{count:8,} {name}")
    print(f"{time.monotonic() - start:.0f} seconds. Failing seeds: {failing or 'none'}")
    return bool(failing)
