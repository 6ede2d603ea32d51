"""A whole country: the national register's towns, and villages that are counted in full."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

import tirage
from benchmarks import inputs
from benchmarks.bench import FIRST_YEAR, Bench, megabytes, print_row, seconds
from benchmarks.measure import Cost
from tirage.demo.synthetic import Municipality, generated_register

MUNICIPALITIES = 35_000
ADDRESSES = 25_000_000

_DEPARTMENTS = 95
_ONE_MERGER_IN = 500
_DESIGN = f"""\
[rotation]
first_year = {FIRST_YEAR}

[small_municipalities]
below_dwellings = 5000
balance_by = "region"
"""


def municipalities_at(scale: float) -> list[Municipality]:
    """`scale` times 35,000, in the order of their codes, so that towns lie among villages."""
    towns = inputs.municipalities_at(scale)
    count = max(10, round(MUNICIPALITIES * scale) - len(towns))
    sizes = np.minimum(np.random.default_rng(1).lognormal(0, 1.1, count), 12)
    addresses = ADDRESSES * scale - sum(town.addresses for town in towns)
    sizes = np.maximum(5, np.round(sizes * addresses / sizes.sum())).astype(int)
    # A town's code is a department and a number under 100.
    villages = [
        Municipality(f"{at % _DEPARTMENTS + 1:02}{at // _DEPARTMENTS + 100}", int(size), 1.15)
        for at, size in enumerate(sizes)
    ]
    return sorted([*towns, *villages])


def register(bench: Bench, years_on: int = 0) -> Path:
    """It has the national register's columns, and a region for each ten departments.

    After the first year, a few villages have merged with the municipality before them.
    """

    def make(path: Path) -> None:
        with path.open("wb") as file:
            places = municipalities_at(bench.scale)
            for at, municipality in enumerate(places):
                rows = generated_register(municipality, years_on)
                if years_on and at % _ONE_MERGER_IN == 50 and municipality.addresses < 1_000:
                    heir = pa.repeat(places[at - 1].code, len(rows))
                    rows = rows.set_column(1, "municipality", heir)
                rows = rows.append_column("region", pa.repeat(municipality.code[0], len(rows)))
                options = pyarrow.csv.WriteOptions(include_header=not at, quoting_style="none")
                pyarrow.csv.write_csv(rows, file, options)

    return bench.kept(f"country-{years_on}.csv", make)


def design(bench: Bench) -> Path:
    return bench.kept("country.toml", lambda path: path.write_text(_DESIGN))


def import_and_draw(bench: Bench) -> None:
    """Two years' imports and draws of 35,000 municipalities, beside the national job's."""

    def year(db: Path, rows: Path, rules: Path, years_on: int) -> tuple[Cost, int]:
        words = ["import", rows, "--design", rules, "--seed", 1, "--db", db, "--json"]
        imported = bench.tirage(*words)
        # Among so many villages, a few always grow past the limit on drift.
        drawn = bench.draw(db, "--accept-changes", year=FIRST_YEAR + years_on)
        return imported.then(drawn), json.loads(imported.output)["addresses"]

    names = ["A country's import and draw", "The country's next import and draw"]
    whole: list[list[Cost]] = [[], []]
    national: list[list[Cost]] = [[], []]
    for _ in range(bench.rounds):
        with bench.sqlite_store() as db, bench.sqlite_store() as towns_db:
            for years_on in range(len(names)):
                cost, count = year(db, register(bench, years_on), design(bench), years_on)
                towns = inputs.register(bench, years_on)
                base, in_towns = year(towns_db, towns, bench.design(), years_on)
                whole[years_on].append(cost)
                national[years_on].append(base._replace(seconds=base.seconds * count / in_towns))
    for name, ours, theirs in zip(names, whole, national, strict=True):
        bench.compare(name, ours, "the national job, for as many addresses", theirs)
    print_row(f"The same, {count:,} addresses", f"{seconds(whole[1])}, peak {megabytes(whole[1])}")


def cycle_store(bench: Bench) -> Path:
    """Two years drawn from the first register, and three from the second."""

    def make(db: Path) -> None:
        for year in inputs.CYCLE:
            if year in inputs.CYCLE[0:3:2]:
                rows = register(bench, int(year > FIRST_YEAR))
                bench.tirage("import", rows, "--design", design(bench), "--seed", 1, "--db", db)
            bench.draw(db, "--accept-changes", year=year)

    return bench.kept_store("country-cycle", make)


def people(bench: Bench) -> Path:
    """A folder with each year's returns: a row for each person. One address in 30 has none."""

    def make(folder: Path) -> None:
        rng = np.random.default_rng(1)
        folder.mkdir()
        for year in inputs.CYCLE:
            sample = tirage.read_current_sample(year, db=cycle_store(bench))
            sizes = 1 + rng.poisson(2.2 * sample["dwellings"].to_numpy() - 1)
            sizes *= rng.random(len(sizes)) > 1 / 30
            address = np.repeat(np.arange(len(sample)), sizes)
            rows = {
                "address_id": pa.array(sample["address_id"]).take(address),
                "person": np.arange(len(address)) - (np.cumsum(sizes) - sizes)[address] + 1,
            }
            pyarrow.parquet.write_table(pa.table(rows), folder / f"{year}.parquet")

    return bench.kept("country-people", make)


def population(bench: Bench) -> None:
    """`population` of 35,000 municipalities from a row for each person, once."""
    returns = ["--responses", people(bench), "--row-id", "person", "--nonresponse", "by_size"]
    with bench.sqlite_store(cycle_store(bench)) as db:
        cost = bench.tirage("population", "--year", inputs.CYCLE[2], *returns, "--db", db, "--json")
    rows = json.loads(cost.output)["responses"]["rows"]
    what = f"A country's population, from {rows:,} people"
    print_row(what, f"{seconds([cost])}, peak {megabytes([cost])}")
