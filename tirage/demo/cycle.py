"""A five-year cycle on a generated country, ending in each municipality's population."""

import json
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypedDict

import pandas as pd
import pyarrow as pa

from tirage.demo.country import country_years, villages
from tirage.demo.synthetic import Municipality, people_at
from tirage_pipeline.estimation.documents import EstimateRow, PopulationDocument, TableDocument
from tirage_pipeline.estimation.estimating import estimate, table
from tirage_pipeline.estimation.population.job import population
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.reports.html.report import write_report
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.store.data_frames import read_current_sample
from tirage_pipeline.store.database import Store, StoreLike, store_url
from tirage_pipeline.store.frames import latest_frame_id
from tirage_schemas.errors import InputError

YEARS = range(2024, 2029)
SEED = 2024
TOWNS = [
    Municipality("01004", 3_100, 1.9),
    Municipality("06088", 9_800, 7.5),
    Municipality("2A004", 3_600, 6.0),
    Municipality("44109", 9_200, 4.4),
    Municipality("59009", 4_700, 2.4),
]
VILLAGES = villages(120, 150, SEED)
_MARK = "# Written by `tirage demo`, which replaces this folder's files each time it runs."
_DESIGN = """
[source]
url = {url}
table = "addresses"

[columns]
keep = ["street"]

[strata]
take_oversized = true

[rotation]
first_year = 2024
balance_districts = true

[sample]
dwelling_share = 0.40

[small_municipalities]
below_dwellings = 2500
balance_by = "region"

[checks]
strict = true
"""


class DemoDocument(TypedDict):
    db: str
    runs: list[DrawDocument]
    estimate: EstimateRow
    truth: float
    table: TableDocument
    population: PopulationDocument
    true_populations: dict[str, int]
    report: str


def run_demo(folder: Path, draw: Callable[..., DrawDocument], db: StoreLike = None) -> DemoDocument:
    """`draw` is the draw job or its flow. TIRAGE_DB is left alone: it may name a real store."""
    design = _prepare(folder)
    url = store_url(db or folder / "tirage.db")
    with Store(url) as store, store.read() as connection:
        if latest_frame_id(connection):
            raise InputError(f"The demo needs an empty store, and {url} holds frames.")
    runs = []
    visits = {}
    residents = {}
    for year, register in zip(YEARS, country_years(TOWNS + VILLAGES, SEED), strict=False):
        report_progress(f"Drawing {year}", 0)
        _publish_register(register, folder / "register.db")
        runs.append(draw(year, design, seed=SEED, db=url))
        sampled = read_current_sample(year, db=url)["address_id"]
        visited = register["address_id"].isin(sampled)
        visits[year] = register.loc[visited, ["address_id", "residents"]]
        residents[year] = register.groupby("municipality")["residents"].sum()

    report_progress("Estimating", 0)
    _write_returns(visits, folder)
    total = estimate(YEARS, folder / "responses.csv", "residents", db=url)
    people = table(
        YEARS,
        folder / "people.csv",
        ["age", "sex"],
        row_id="person",
        outcomes=folder / "outcomes.csv",
        db=url,
    )
    middle = YEARS[len(YEARS) // 2]
    populations = population(middle, folder / "responses.csv", "residents", db=url)
    report_progress("Writing the report", 0)
    return {
        "db": url,
        "runs": runs,
        "estimate": total["estimates"][0],
        # Pooling five years of a growing population estimates its mean over them.
        "truth": float(pd.DataFrame(residents).sum().mean()),
        "table": people,
        "population": populations,
        "true_populations": {str(code): int(count) for code, count in residents[middle].items()},
        "report": str(write_report(year=YEARS[-1], output=folder / "report.html", db=url)),
    }


def _publish_register(register: pd.DataFrame, database: Path) -> None:
    """The office's register knows the dwellings. Only fieldwork finds the residents."""
    known = register.drop(columns="residents")
    with closing(sqlite3.connect(database)) as connection:
        known.to_sql("addresses", connection, if_exists="replace", index=False)


def _write_returns(visits: dict[int, pd.DataFrame], folder: Path) -> None:
    addresses = pd.concat(visits.values())
    addresses.to_csv(folder / "responses.csv", index=False)
    # An empty address has no row of people, and would otherwise look like one that did not answer.
    outcome = addresses["residents"].map(lambda count: "responded" if count else "vacant")
    outcomes = addresses[["address_id"]].assign(outcome=outcome)
    outcomes.to_csv(folder / "outcomes.csv", index=False)
    people = [people_at(pa.table(visited), year) for year, visited in visits.items()]
    pa.concat_tables(people).to_pandas().to_csv(folder / "people.csv", index=False)


def _prepare(folder: Path) -> Path:
    design = folder / "design.toml"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        ours = design.is_file() and design.read_bytes().startswith(_MARK.encode())
        if not ours and any(folder.iterdir()):
            raise InputError(f"{folder} holds other files. Name an empty folder with --folder.")
        for name in ("tirage.db", "tirage.db-journal", "register.db"):
            (folder / name).unlink(missing_ok=True)
        url = json.dumps(f"sqlite:///{(folder / 'register.db').absolute()}", ensure_ascii=False)
        design.write_text(_MARK + _DESIGN.format(url=url), encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}. Try --folder.") from None
    return design
