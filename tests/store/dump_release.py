"""Keep a small store of the newest format, on each database: `python -m tests.store.dump_release`.

Run it once for each new format. A dump stands for offices' stores, so never write one again.
"""

import os
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pandas as pd

import tirage
from tests.postgres_server import PostgresServer, find_programs
from tests.store.released_stores import RELEASED
from tests.support import join, register, town
from tirage_pipeline.store.migrate import known_formats


def fill(db):
    design = {"rotation": {"groups": 2}, "columns": {"keep": ["street"]}}
    first = register(24, ("01004", "2A004")).assign(street="rue de l'Été", district="nord")
    second = join(first[2:], town("01004", [3, 1, -8], first=90))
    tirage.import_frame(first, design, db=db, seed=1)
    tirage.draw(2024, db=db, seed=2)
    tirage.import_frame(second, design, db=db, seed=3, skip_invalid=True)
    tirage.rerun(1, "corrected register", ["01004"], frame_id=2, seed=4, db=db)
    by_size = design | {"sample": {"size": "dwellings"}}
    tirage.draw(2025, by_size, db=db, seed=5, accept_changes=True)
    tirage.estimate("2024-2025", join(first, second[-3:-1]).assign(y=2), "y", db=db)
    tirage.approve(2025, "signed", db=db)
    third = join(second[4:-1], town("01004", [2, 2, 5, 1], first=95))
    tirage.import_frame(third, by_size, db=db, seed=6)
    tirage.amend(2025, 3, "corrected again", db=db, accept_changes=True)
    returns = join(first, third[-6:]).assign(tenure="owner")
    tirage.table(2025, returns, "tenure", keep_weights=True, db=db)
    mistake = tirage.draw(2026, db=db, seed=7, accept_changes=True)
    tirage.withdraw(run_id=mistake["run_id"], reason="the wrong year", db=db)
    truncated = tirage.import_frame(third[:10].assign(municipality="2A004"), by_size, db=db, seed=8)
    tirage.withdraw(frame_id=truncated["frame_id"], reason="cut short", db=db)
    count_a_village(third, design, db)


def count_a_village(addresses, design, db):
    """Then a population, a change, outcomes by dwelling, an approval and a withdrawal."""
    design = design | {"small_municipalities": {"below_dwellings": 10}}
    tirage.import_frame(join(addresses, town("V", [1, 2, 1], first=200)), design, db=db, seed=9)
    for year in (2026, 2027):
        tirage.draw(year, design, db=db, seed=year, accept_changes=True)
    samples = join(*(tirage.read_current_sample(year, db=db) for year in (2025, 2026, 2027)))
    returns = samples[["address_id", "year"]].assign(y=2 * samples["dwellings"] + 1)
    dated = {"year_column": "year", "db": db}
    homes = pd.DataFrame({"municipality": ["V"], "people": [12]})
    found = tirage.population(2027, returns, "y", years="2026-2027", add=homes, **dated)
    tirage.approve(estimation=found["estimation_id"], note="published", db=db)
    change = tirage.estimate(2027, returns, "y", since=2025, calibrate=True, **dated)
    tirage.withdraw(estimation=change["estimation_id"], reason="a trial", db=db)
    answers = returns.assign(flat=1, outcome="responded")
    outcomes = join(answers, answers[::2].assign(flat=2, outcome="no_response"))
    tirage.estimate(2026, answers, "y", outcomes=outcomes, outcome_id="flat", **dated)


def sqlite_dump():
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder) / "store.db"
        fill(db)
        with closing(sqlite3.connect(db)) as connection:
            return list(connection.iterdump())


def postgres_dump():
    with PostgresServer() as server:
        fill(server.url)
        command = [find_programs() / "pg_dump", "--inserts", "--no-owner", server.url]
        lines = subprocess.check_output(command, encoding="utf-8").splitlines()
    # Backslash commands are psql's own, and the tests load the dump through the driver.
    return [line for line in lines if line and not line.startswith(("--", "\\"))]


if __name__ == "__main__":
    os.environ["TIRAGE_OPERATOR"] = "tests"
    for ending, dump in ((".sql", sqlite_dump), (".pgsql", postgres_dump)):
        path = RELEASED / f"{known_formats()[-1]}{ending}"
        if not path.exists():
            path.write_text("".join(f"{line}\n" for line in dump()), encoding="utf-8")
