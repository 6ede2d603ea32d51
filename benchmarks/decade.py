"""Work on one municipality, and `status`, in a national store of ten years."""

import itertools
import json
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pyarrow as pa

import tirage
from benchmarks.bench import FIRST_YEAR, Bench, print_row
from benchmarks.measure import Cost
from benchmarks.national import draw, drawn_store, warm_up
from benchmarks.national_register import municipalities_at
from tirage.demo.synthetic import Municipality, generated_register

_YEARS = 10
_LAST_YEAR = FIRST_YEAR + _YEARS - 1


def decade_store(bench: Bench) -> Path:
    return bench.kept_store("decade", partial(_fill, municipalities=municipalities_at(bench.scale)))


def lone_store(bench: Bench) -> Path:
    return bench.kept_store(
        "decade-of-one", partial(_fill, municipalities=[_median_municipality(bench)])
    )


def _median_municipality(bench: Bench) -> Municipality:
    by_size = sorted(
        municipalities_at(bench.scale), key=lambda municipality: municipality.addresses
    )
    return by_size[len(by_size) // 2]


def _fill(db: Path, municipalities: Sequence[Municipality]) -> None:
    """Ten frames, each with its draw, and an eleventh that corrects the last."""
    for years_on in range(_YEARS + 1):
        register = pa.concat_tables(
            generated_register(municipality, years_on) for municipality in municipalities
        )
        tirage.import_frame(register, {"rotation": {"first_year": FIRST_YEAR}}, db=db, seed=1)
        if years_on < _YEARS:
            tirage.draw(FIRST_YEAR + years_on, db=db, seed=1)


def corrections(bench: Bench) -> None:
    """`amend` and `rerun` of the median municipality, beside a store of it alone."""
    municipality = _median_municipality(bench).code
    scope = ("--frame", _YEARS + 1, "--municipality", municipality, "--reason", "benchmark")

    def correct(db: Path, *words: object) -> Cost:
        cost = bench.tirage(*words, *scope, "--db", db, "--json")
        run_id = json.loads(cost.output)["run_id"]
        bench.tirage("withdraw", "--run", run_id, "--reason", "for the next round", "--db", db)
        return cost

    warm_up(bench)
    with (
        bench.sqlite_store(decade_store(bench)) as whole,
        bench.sqlite_store(lone_store(bench)) as lone,
    ):
        for words in (("amend", "--year", _LAST_YEAR), ("rerun", _YEARS)):
            ours, alone = bench.in_turns(
                partial(correct, whole, *words), partial(correct, lone, *words)
            )
            what = f"`{words[0]}` of one municipality, in ten national years"
            bench.compare(what, ours, "in a store of it alone", alone)


def status(bench: Bench) -> None:
    """`status` beside `runs`, and what the light commands import."""
    db = decade_store(bench)
    ours, runs = bench.in_turns(
        partial(bench.tirage, "status", "--db", db), partial(bench.tirage, "runs", "--db", db)
    )
    bench.compare("`status`, in ten national years", ours, "`runs`", runs)
    heavy: set[str] = set()
    for word in ("--help", "runs", "status"):
        command = [sys.executable, "-X", "importtime", "-m", "tirage", "--db", str(db), word]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        heavy |= imported & {"prefect", "numba"}
    found = ", ".join(sorted(heavy)) or "neither"
    print_row("Prefect or Numba, imported by `--help`, `runs` or `status`", found)


def later_draw(bench: Bench) -> None:
    """A national draw in the store of ten years, beside one in a store of one year."""
    warm_up(bench)
    with (
        bench.sqlite_store(decade_store(bench)) as old,
        bench.sqlite_store(drawn_store(bench)) as new,
    ):
        old_years = itertools.count(_LAST_YEAR + 1)
        new_years = itertools.count(FIRST_YEAR + 1)
        aged, fresh = bench.in_turns(
            lambda: draw(bench, old, year=next(old_years)),
            lambda: draw(bench, new, year=next(new_years)),
        )
    bench.compare("National draw after ten years", aged, "after one year", fresh)
