"""The peak memory of each job, beside the release's. It is steady, so each job runs once."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.bench import FIRST_YEAR, Bench
from benchmarks.measure import Cost
from benchmarks.national import THE_RELEASE, draw, load, warm_up

_CYCLE = range(FIRST_YEAR, FIRST_YEAR + 5)
_EVERY_OPTION = (
    *("--variable", "residents", "--variable", "income", "--variable", "cars"),
    *("--by", "district", "--by", "tenure", "--calibrate", "--nonresponse", "reweight"),
)


def memory(bench: Bench) -> None:
    """The peak memory of every job that the release has, on SQLite."""
    with bench.sqlite_store() as our_db, bench.sqlite_store() as their_db:
        jobs = zip(_jobs(bench, our_db, False), _jobs(bench, their_db, True), strict=True)
        for (job, ours), (_, theirs) in jobs:
            bench.compare_memory(job, [ours], THE_RELEASE, [theirs])


def _jobs(bench: Bench, db: Path, release: bool) -> Iterator[tuple[str, Cost]]:
    def tirage(*words: object) -> Cost:
        return bench.tirage(*words, "--db", db, release=release)

    warm_up(bench, release=release)
    yield "a first import", load(bench, db, bench.register(), release=release)
    yield "a draw", draw(bench, db, release=release)
    yield "`verify`", tirage("verify", 1)
    for name in ("sample.csv", "sample.xlsx"):
        yield f"an export to {name}", tirage("export", 1, "--output", db.with_name(name))
    yield "a report", tirage("report", 1, "--output", db.with_name("report.html"))
    yield "a rerun", tirage("rerun", 1, "--reason", "benchmark", "--seed", 2)
    for year in _CYCLE[1:]:
        draw(bench, db, year=year, release=release)
    whole, partial = _write_responses(db)
    estimate = ("estimate", "--years", f"{_CYCLE[0]}-{_CYCLE[-1]}", "--responses")
    yield "a cycle's estimate", tirage(*estimate, whole, "--variable", "residents")
    yield "an estimate with every option", tirage(*estimate, partial, *_EVERY_OPTION)
    yield "the next year's import", load(bench, db, bench.register(years_on=1), release=release)


def _write_responses(db: Path) -> tuple[Path, Path]:
    """A file with every sampled address, and one that lacks a twentieth of them."""
    with closing(sqlite3.connect(db)) as connection:
        rows = connection.execute("SELECT address_id, dwellings FROM v_current_sample").fetchall()
    rng = np.random.default_rng(1)
    count = len(rows)
    answers = {
        "address_id": [address_id for address_id, _ in rows],
        "residents": rng.poisson([2.2 * dwellings for _, dwellings in rows]),
        "income": rng.lognormal(10, 1, count).round(2),
        "cars": rng.poisson(1, count),
        "tenure": pa.array(["owned", "rented", "other"]).take(rng.integers(0, 3, count)),
    }
    responses = pa.table(answers).take(rng.permutation(count))
    whole = db.with_name("whole.csv")
    partial = db.with_name("partial.csv")
    pyarrow.csv.write_csv(responses, whole)
    pyarrow.csv.write_csv(responses.slice(count // 20), partial)
    return whole, partial
