"""Small registers, plain SQL and real commands, for the tests of the main job."""

import subprocess
import sys
import time

import pandas as pd
import sqlalchemy as sa

import tirage

TIRAGE = [sys.executable, "-P", "-m", "tirage"]
ONE_GROUP = {"rotation": {"groups": 1}}


def town(code, dwellings, first=0, **columns):
    ids = [f"{code}-{number:04}" for number in range(first, first + len(dwellings))]
    return pd.DataFrame(
        {"address_id": ids, "municipality": code, "dwellings": dwellings, **columns}
    )


def join(*towns):
    return pd.concat(towns, ignore_index=True)


def sizes(count, salt=0):
    """Skewed dwellings from arithmetic alone, so that pinned samples owe nothing to NumPy."""
    mixed = ((number * 7919 + salt * 104_729) % 1009 for number in range(count))
    return [
        0 if m % 41 == 0 else 1 + m % 3 if m < 800 else 1 + (m - 800) ** 2 // 450 for m in mixed
    ]


def register(count=200, codes=("01004", "2A004", "75056")):
    return join(*(town(code, sizes(count, salt)) for salt, code in enumerate(codes)))


def engine(db):
    return sa.create_engine(
        db.replace("postgresql://", "postgresql+psycopg://"), poolclass=sa.NullPool
    )


def sql(db, statement, **parameters):
    with engine(db).begin() as connection:
        result = connection.execute(sa.text(statement), parameters)
        return [tuple(row) for row in result] if result.returns_rows else result.rowcount


def sample(db, run_id):
    return sorted(
        row[0] for row in sql(db, f"SELECT address_id FROM v_sample WHERE run_id = {run_id}")
    )


def current(db, year):
    query = f"SELECT municipality, address_id FROM v_current_sample WHERE year = {year}"
    return sorted(sql(db, query))


def groups(db, frame_id):
    addresses = tirage.read_frame(frame_id, db=db)
    return dict(zip(addresses["address_id"], addresses["rotation_group"].tolist(), strict=True))


def command(*arguments, **options):
    """Run `tirage` in a process of its own."""
    words = [*TIRAGE, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=600, **options)


def wait_for(condition, what, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found
