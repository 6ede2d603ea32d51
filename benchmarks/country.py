"""A whole country: the national register's towns, and villages that are counted in full."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks import inputs
from benchmarks.bench import FIRST_YEAR, Bench, megabytes, print_row, seconds
from benchmarks.measure import Cost
from tirage.demo.synthetic import Municipality, generated_register

MUNICIPALITIES = 35_000
ADDRESSES = 25_000_000

_DEPARTMENTS = 95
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
    """It has the national register's columns, and a region for each ten departments."""

    def make(path: Path) -> None:
        with path.open("wb") as file:
            for at, municipality in enumerate(municipalities_at(bench.scale)):
                rows = generated_register(municipality, years_on)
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
