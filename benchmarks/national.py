"""The rows that measure the jobs: at national size, at ten times that, and after ten years."""

import itertools
import json
import shutil
import subprocess
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from benchmarks import inputs
from benchmarks.bench import FIRST_YEAR, Bench, NotMeasured, megabytes, print_row, seconds
from benchmarks.inputs import DECADE
from benchmarks.measure import Cost

_R_SCRIPT = Path(__file__).with_name("national.R")


def script(bench: Bench) -> None:
    """Two years' imports and draws on SQLite beside national.R, with their memory and disk."""
    rscript = shutil.which("Rscript")
    packages = "library(data.table); library(RSQLite)"
    if not rscript or subprocess.run([rscript, "-e", packages], capture_output=True).returncode:
        raise NotMeasured("it needs R with the packages data.table and RSQLite")
    register = inputs.register(bench)
    next_register = inputs.register(bench, years_on=1)

    imports, draws, next_imports, next_draws, in_r = [], [], [], [], []
    for _ in range(bench.rounds):
        with bench.sqlite_store() as db, bench.sqlite_store() as their_db:
            imports.append(bench.load(db, register))
            frame_bytes = db.stat().st_size
            draws.append(bench.draw(db))
            run_bytes = db.stat().st_size - frame_bytes
            # The script runs between the two years, so that it is next to both of its rivals.
            imported = bench.run(rscript, _R_SCRIPT, "import", register, their_db)
            in_r.append(imported.then(bench.run(rscript, _R_SCRIPT, "draw", 1, their_db)))
            next_imports.append(bench.load(db, next_register))
            next_draws.append(bench.draw(db, year=FIRST_YEAR + 1))

    first_year = list(map(Cost.then, imports, draws))
    next_year = list(map(Cost.then, next_imports, next_draws))
    bench.compare("National import and draw on SQLite", first_year, "the R script", in_r)
    bench.compare("The next year's import and draw", next_year, "the R script", in_r)
    _print_cost("A first import", imports)
    _print_cost("A first draw", draws)
    _print_cost("The next year's import", next_imports)
    _print_cost("The next year's draw", next_draws)
    addresses = json.loads(imports[0].output)["addresses"]
    each = f"{frame_bytes / addresses:.1f} a frame, {run_bytes / addresses:.1f} a run"
    print_row("Bytes an address of the register, on SQLite", each)


def _print_cost(what: str, costs: list[Cost]) -> None:
    print_row(what, f"{seconds(costs)}, peak {megabytes(costs)}")


def postgresql(bench: Bench) -> None:
    """Import and draw on PostgreSQL, beside SQLite."""

    def job(new_store: Callable[[], AbstractContextManager[object]]) -> Cost:
        with new_store() as db:
            return bench.load(db, inputs.register(bench)).then(bench.draw(db))

    ours, theirs = bench.in_turns(
        partial(job, bench.postgres_store), partial(job, bench.sqlite_store)
    )
    bench.compare("National import and draw on PostgreSQL", ours, "on SQLite", theirs)
    bench.compare_memory("the same", ours, "on SQLite", theirs)


def after_draw(bench: Bench) -> None:
    """The time and memory of `verify`, exports, a report and a rerun of the national run, once."""
    with bench.sqlite_store(inputs.drawn_store(bench)) as db:
        commands: dict[str, list[object]] = {
            "`verify`": ["verify", 1],
            "An export to CSV": ["export", 1, "--output", db.with_name("sample.csv")],
            "An export to Excel": ["export", 1, "--output", db.with_name("sample.xlsx")],
            "A report": ["report", 1, "--output", db.with_name("report.html")],
            "A rerun": ["rerun", 1, "--reason", "benchmark", "--seed", 2],
        }
        for what, words in commands.items():
            _print_cost(f"{what} of the national run", [bench.tirage(*words, "--db", db)])


def dwellings(bench: Bench) -> None:
    """The import of a national register that has a row for each dwelling and no count, once."""
    register = inputs.dwelling_rows(bench)
    design = bench.scratch / "dwellings.toml"
    design.write_text('[columns]\nkeep = ["street"]\n\n[rows]\nper = "dwelling"\n')
    with bench.sqlite_store() as db:
        cost = bench.tirage("import", register, "--design", design, "--db", db, "--seed", 1)
    with register.open("rb") as file:
        _print_cost(f"Import of {sum(1 for _ in file) - 1:,} rows of one dwelling each", [cost])


def tenfold(bench: Bench) -> None:
    """Import and draw of ten times the national register, beside the national one, once."""
    costs = {}
    for times in (1, 10):
        with bench.sqlite_store() as db:
            costs["import", times] = bench.load(db, inputs.register(bench, times=times))
            costs["draw", times] = bench.draw(db)
    for job in ("import", "draw"):
        sizes = ([costs[job, 10]], "at national size", [costs[job, 1]])
        bench.compare(f"Tenfold {job}", *sizes)
        bench.compare_memory(f"a tenfold {job}", *sizes)


def dask(bench: Bench) -> None:
    """A draw on PostgreSQL with two Dask workers, beside one process."""
    with bench.postgres_store() as db:
        bench.load(db, inputs.register(bench))
        years = itertools.count(FIRST_YEAR)
        ours, alone = bench.in_turns(
            lambda: bench.draw(db, "--workers", 2, year=next(years)),
            lambda: bench.draw(db, year=next(years)),
        )
    bench.compare("National draw on PostgreSQL, on 2 Dask workers", ours, "one process", alone)


def corrections(bench: Bench) -> None:
    """`amend` and `rerun` of the median municipality, beside a store of it alone."""
    municipality = inputs.median_municipality(bench).code
    scope = ("--frame", len(DECADE) + 1, "--municipality", municipality, "--reason", "benchmark")

    def correct(db: Path, *words: object) -> Cost:
        cost = bench.tirage(*words, *scope, "--db", db, "--json")
        run_id = json.loads(cost.output)["run_id"]
        bench.tirage("withdraw", "--run", run_id, "--reason", "for the next round", "--db", db)
        return cost

    with (
        bench.sqlite_store(inputs.decade_store(bench)) as whole,
        bench.sqlite_store(inputs.lone_store(bench)) as lone,
    ):
        for words in (("amend", "--year", DECADE[-1]), ("rerun", len(DECADE))):
            ours, alone = bench.in_turns(
                partial(correct, whole, *words), partial(correct, lone, *words)
            )
            what = f"`{words[0]}` of one municipality, in ten national years"
            bench.compare(what, ours, "in a store of it alone", alone)


def status(bench: Bench) -> None:
    """`status` beside `runs`, and what the light commands import."""
    db = inputs.decade_store(bench)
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
    with (
        bench.sqlite_store(inputs.decade_store(bench)) as old,
        bench.sqlite_store(inputs.drawn_store(bench)) as new,
    ):
        old_years = itertools.count(DECADE[-1] + 1)
        new_years = itertools.count(FIRST_YEAR + 1)
        aged, fresh = bench.in_turns(
            lambda: bench.draw(old, year=next(old_years)),
            lambda: bench.draw(new, year=next(new_years)),
        )
    bench.compare("National draw after ten years", aged, "after one year", fresh)


def start_up(bench: Bench) -> None:
    """A tiny draw as a flow with no server configured, beside importing Prefect's server."""
    frame = bench.kept_store("tiny-frame", lambda store: _import_tiny_register(bench, store))
    with bench.folder() as home:
        settings = {
            "PREFECT_HOME": str(home),
            "PREFECT_API_URL": "",
            "TIRAGE_NO_PREFECT": "",
            "DO_NOT_TRACK": "1",
        }

        def draw() -> Cost:
            with bench.sqlite_store(frame) as db:
                words = ["-m", "tirage", "draw", "--year", FIRST_YEAR, "--db", db]
                return bench.run(sys.executable, "-P", *words, **settings)

        def import_server() -> Cost:
            return bench.run(sys.executable, "-c", "import prefect.server.api.server", **settings)

        draw()  # The first fills the caches of Python and Numba.
        ours, theirs = bench.in_turns(draw, import_server)
    bench.compare("A draw of 60 addresses as a flow", ours, "importing Prefect's server", theirs)


def _import_tiny_register(bench: Bench, store: Path) -> None:
    register = bench.scratch / "tiny.csv"
    rows = [f"A{number},01004,{1 + number % 7}" for number in range(300)]
    register.write_text("\n".join(["address_id,municipality,dwellings", *rows, ""]))
    bench.load(store, register)
