"""The national import and draw, beside an R script and beside the last release."""

import json
import shutil
import subprocess
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from benchmarks.bench import FIRST_YEAR, RELEASE, Bench, NotMeasured, print_row
from benchmarks.measure import Cost
from benchmarks.national_register import write_register

THE_RELEASE = f"release {RELEASE}"
_R_SCRIPT = Path(__file__).with_name("national.R")

NewStore = Callable[[], AbstractContextManager[object]]


def load(bench: Bench, db: object, register: Path, *, release: bool = False) -> Cost:
    words = ["import", register, "--design", bench.design(), "--seed", 1, "--db", db, "--json"]
    return bench.tirage(*words, release=release)


def draw(
    bench: Bench, db: object, *more: object, year: int = FIRST_YEAR, release: bool = False
) -> Cost:
    return bench.tirage(
        "draw", "--year", year, "--seed", 1, "--db", db, "--json", *more, release=release
    )


def warm_up(bench: Bench, *, release: bool = False) -> None:
    """An installation compiles its kernels once, in its first jobs."""
    register = bench.kept("small.csv", lambda path: write_register(path, scale=0.001))
    with bench.sqlite_store() as db:
        load(bench, db, register, release=release)
        draw(bench, db, release=release)


def drawn_store(bench: Bench, *, release: bool = False) -> Path:
    """A SQLite store with the national frame and its first run. Copy it before writing to it."""

    def make(db: Path) -> None:
        load(bench, db, bench.register(), release=release)
        draw(bench, db, release=release)

    return bench.kept("drawn-by-release.db", make) if release else bench.kept_store("drawn", make)


def _import_and_draw(bench: Bench, new_store: NewStore, *, release: bool = False) -> Cost:
    with new_store() as db:
        imported = load(bench, db, bench.register(), release=release)
        return imported.then(draw(bench, db, release=release))


def script(bench: Bench) -> None:
    """Import and draw on SQLite, beside national.R."""
    rscript = shutil.which("Rscript")
    packages = "library(data.table); library(RSQLite)"
    if not rscript or subprocess.run([rscript, "-e", packages], capture_output=True).returncode:
        raise NotMeasured("it needs R with the packages data.table and RSQLite")

    def in_r() -> Cost:
        with bench.sqlite_store() as db:
            imported = bench.run(rscript, _R_SCRIPT, "import", bench.register(), db)
            return imported.then(bench.run(rscript, _R_SCRIPT, "draw", 1, db))

    warm_up(bench)
    ours, theirs = bench.in_turns(partial(_import_and_draw, bench, bench.sqlite_store), in_r)
    bench.compare("National import and draw on SQLite", ours, "the R script", theirs)


def postgresql(bench: Bench) -> None:
    """Import and draw on PostgreSQL, beside the release."""
    warm_up(bench)
    warm_up(bench, release=True)
    job = partial(_import_and_draw, bench, bench.postgres_store)
    ours, theirs = bench.in_turns(job, partial(job, release=True))
    bench.compare("National import and draw on PostgreSQL", ours, THE_RELEASE, theirs)
    bench.compare_memory("the same", ours, THE_RELEASE, theirs)


def verify(bench: Bench) -> None:
    """`verify` of the national run, beside the release."""

    def check(*, release: bool = False) -> Cost:
        db = drawn_store(bench, release=release)
        return bench.tirage("verify", 1, "--db", db, release=release)

    warm_up(bench)
    warm_up(bench, release=True)
    ours, theirs = bench.in_turns(check, partial(check, release=True))
    bench.compare("National `verify`", ours, THE_RELEASE, theirs)


def tenfold(bench: Bench) -> None:
    """Import and draw of ten times the national register, once, beside the national one."""
    warm_up(bench)
    costs = {}
    for times in (1, 10):
        with bench.sqlite_store() as db:
            costs["import", times] = load(bench, db, bench.register(times=times))
            costs["draw", times] = draw(bench, db)
    for job in ("import", "draw"):
        sizes = ([costs[job, 10]], "at national size", [costs[job, 1]])
        bench.compare(f"Tenfold {job}", *sizes)
        bench.compare_memory(f"a tenfold {job}", *sizes)


def dask(bench: Bench) -> None:
    """A draw on PostgreSQL with two Dask workers, beside one process."""
    warm_up(bench)
    with bench.postgres_store() as db:
        load(bench, db, bench.register())
        years = iter(range(FIRST_YEAR, FIRST_YEAR + 2 * bench.rounds))
        ours, alone = bench.in_turns(
            lambda: draw(bench, db, "--workers", 2, year=next(years)),
            lambda: draw(bench, db, year=next(years)),
        )
    bench.compare("National draw on PostgreSQL, on 2 Dask workers", ours, "one process", alone)


def size(bench: Bench) -> None:
    """The bytes that a frame and a run take in SQLite."""
    with bench.sqlite_store() as db:
        addresses = json.loads(load(bench, db, bench.register()).output)["addresses"]
        frame = db.stat().st_size
        draw(bench, db)
        run = db.stat().st_size - frame
    each = f"{frame / addresses:.0f} a frame, {run / addresses:.0f} a run"
    print_row("Bytes an address of the register, on SQLite", each)
