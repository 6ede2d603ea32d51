"""A national table of people by municipality, age and sex, beside PyArrow's bare sum."""

import math
import shutil
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
import sqlalchemy as sa

from benchmarks import national
from benchmarks.bench import FIRST_YEAR, Bench
from benchmarks.measure import Cost
from tirage_pipeline.store.backends.bulk import read_rows
from tirage_pipeline.store.database import Store

PEOPLE = 14_000_000
VARIABLES = [f"answer_{number}" for number in range(1, 9)]

_YEARS = f"{FIRST_YEAR}-{FIRST_YEAR + 4}"
_AGES = pa.array([*(f"{age}-{age + 4}" for age in range(0, 95, 5)), "95+"])
_BASELINE = Path(__file__).with_name("tables_baseline.py")


def tables(bench: Bench) -> None:
    """`table` of 14 million people by municipality, age and sex, beside PyArrow."""
    weights = _weights(bench)
    output = bench.scratch / "table.parquet"

    def cross(people: Path) -> Cost:
        with bench.sqlite_store(_cycle_store(bench)) as db:
            by = ["--by", "municipality", "age_group", "sex", "--within", "municipality"]
            return bench.tirage("table", *_returns(people), *by, "--output", output, "--db", db)

    _warm_up(bench)
    for name in ("people.csv", "people.parquet"):
        people = bench.kept(name, partial(_write_people, bench, []))
        ours, theirs = bench.in_turns(
            partial(cross, people), partial(bench.run, sys.executable, _BASELINE, people, weights)
        )
        whole = pyarrow.parquet.read_table(output)["count"][-1].as_py()
        if not math.isclose(whole, float(theirs[-1].output)):
            raise AssertionError(f"the table counts {whole} people, PyArrow {theirs[-1].output}")
        what = f"a table of {PEOPLE * bench.scale / 1e6:g} million people from {name}"
        bench.compare(what.capitalize(), ours, "PyArrow, with no errors", theirs)
        bench.compare_memory("the same", ours, "PyArrow", theirs)


def variables(bench: Bench) -> None:
    """The memory of `estimate` on 14 million people, for one variable and for eight, once."""
    people = bench.kept("answers.parquet", partial(_write_people, bench, VARIABLES))
    db = _cycle_store(bench)
    one, many = (
        bench.tirage("estimate", *_returns(people), "--variable", *names, "--no-save", "--db", db)
        for names in (VARIABLES[:1], VARIABLES)
    )
    what = f"an estimate of {len(VARIABLES)} variables on those people"
    bench.compare_memory(what, [many], "of one", [one])


def _returns(people: Path) -> list[object]:
    return ["--years", _YEARS, "--responses", people, "--row-id", "person"]


def _warm_up(bench: Bench) -> None:
    """An installation compiles its kernels once."""
    register = bench.scratch / "few.csv"
    rows = [f"{number},A,1,{number % 2}" for number in range(40)]
    register.write_text("\n".join(["address_id,municipality,dwellings,person", *rows]))
    with bench.sqlite_store() as db:
        national.load(bench, db, register)
        national.draw(bench, db)
        words = ["--years", FIRST_YEAR, "--responses", register, "--row-id", "person"]
        bench.tirage("table", *words, "--by", "person", "--db", db)


def _cycle_store(bench: Bench) -> Path:
    def make(db: Path) -> None:
        shutil.copyfile(national.drawn_store(bench), db)
        for year in range(FIRST_YEAR + 1, FIRST_YEAR + 5):
            national.draw(bench, db, year=year)

    return bench.kept_store("cycle", make)


def _sample(bench: Bench) -> pa.Table:
    kinds = {
        "address_id": sa.Text,
        "municipality": sa.Text,
        "dwellings": sa.Integer,
        "weight": sa.Double,
    }
    view = sa.table("v_current_sample", *(sa.column(name, kind) for name, kind in kinds.items()))
    with Store(_cycle_store(bench)) as store, store.read() as connection:
        return read_rows(connection, sa.select(view))


def _weights(bench: Bench) -> Path:
    """PyArrow is given them in a file, where Tirage works them out from the store."""

    def make(path: Path) -> None:
        pyarrow.parquet.write_table(_sample(bench).drop_columns("dwellings"), path)

    return bench.kept("weights.parquet", make)


def _write_people(bench: Bench, answers: list[str], path: Path) -> None:
    """Addresses come in no order, each with its people together and at least one of them."""
    rng = np.random.default_rng(1)
    sample = _sample(bench)
    sample = sample.take(rng.permutation(len(sample)))
    dwellings = sample["dwellings"].to_numpy()
    count = round(PEOPLE * bench.scale)
    sizes = 1 + rng.multinomial(count - len(sample), dwellings / dwellings.sum())
    address = np.repeat(np.arange(len(sample)), sizes)
    ages = np.minimum(rng.triangular(0, 25, 100, count) // 5, len(_AGES) - 1).astype(np.int8)
    people = {
        "address_id": sample["address_id"].take(address),
        "person": np.arange(count) - (np.cumsum(sizes) - sizes)[address] + 1,
        "sex": pc.if_else(rng.random(count) < 0.51, "female", "male"),
        "age_group": _AGES.take(ages),
        **{name: rng.poisson(3, count).astype(np.int16) for name in answers},
    }
    if path.suffix == ".csv":
        pyarrow.csv.write_csv(
            pa.table(people), path, pyarrow.csv.WriteOptions(quoting_style="none")
        )
    else:
        pyarrow.parquet.write_table(pa.table(people), path)
