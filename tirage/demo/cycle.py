"""A five-year cycle on a generated register, ending in an estimate beside the known truth."""

import json
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import pandas as pd
import pyarrow as pa

from tirage.demo.synthetic import Town, town_register
from tirage_pipeline.estimation.estimates import estimate
from tirage_pipeline.progress import report_progress
from tirage_pipeline.reports.report import write_report
from tirage_pipeline.store.data_frames import read_current_sample
from tirage_pipeline.store.database import Store, StoreLike, store_url
from tirage_pipeline.store.frames import latest_frame_id
from tirage_pipeline.store.records import Record
from tirage_schemas.errors import InputError

YEARS = range(2024, 2029)
SEED = 2024
TOWNS = [
    Town(*town)
    for town in [
        ("01004", 3_100, 1.9),
        ("06088", 9_800, 7.5),
        ("13001", 7_400, 4.6),
        ("17300", 5_200, 3.8),
        ("2A004", 3_600, 6.0),
        ("29232", 8_300, 3.2),
        ("33318", 6_100, 2.1),
        ("44109", 9_200, 4.4),
        ("59009", 4_700, 2.4),
        ("67482", 6_600, 8.0),
        ("74010", 4_100, 5.2),
        ("85191", 2_900, 1.6),
    ]
]
_MARK = "# Written by `tirage demo`, which replaces this folder's files each time it runs."
_DESIGN = """
[source]
url = {url}
table = "addresses"

[columns]
keep = ["street"]

[rotation]
first_year = 2024

[sample]
dwelling_share = 0.40
"""


def run_demo(folder: Path, draw: Callable[..., Record], db: StoreLike = None) -> Record:
    """`draw` is the draw job or its flow. TIRAGE_DB is left alone: it may name a real store."""
    design, source = _prepare(folder), folder / "register.db"
    url = store_url(db or folder / "tirage.db")
    with Store(url) as store, store.read() as connection:
        if latest_frame_id(connection):
            raise InputError(f"The demo needs an empty store, and {url} holds frames.")
    runs, responses, residents = [], [], []
    for years_on, year in enumerate(YEARS):
        report_progress(f"Drawing {year}", 0)
        register = pa.concat_tables(town_register(town, years_on) for town in TOWNS).to_pandas()
        with closing(sqlite3.connect(source)) as connection:
            known = register.drop(columns="residents")
            known.to_sql("addresses", connection, if_exists="replace", index=False)
        runs.append(draw(year, design, seed=SEED, db=url))
        visited = register["address_id"].isin(read_current_sample(year, db=url)["address_id"])
        responses.append(register.loc[visited, ["address_id", "residents"]])
        residents.append(int(register["residents"].sum()))
    report_progress("Estimating", 0)
    pd.concat(responses).to_csv(folder / "responses.csv", index=False)
    (found,) = estimate(list(YEARS), folder / "responses.csv", "residents", db=url)["estimates"]
    report_progress("Writing the report", 0)
    return {
        "db": url,
        "runs": runs,
        "estimate": found,
        # Pooling five years of a growing population estimates its mean over them.
        "truth": sum(residents) / len(residents),
        "report": str(write_report(runs[-1]["run_id"], folder / "report.html", db=url)),
    }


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
