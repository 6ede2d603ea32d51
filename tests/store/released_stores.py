"""Load the store that a release wrote into an empty database."""

import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg

RELEASED = Path(__file__).with_name("released")


def restore(release, db):
    if db.startswith("sqlite"):
        with closing(sqlite3.connect(db.removeprefix("sqlite:///"))) as connection:
            connection.executescript((RELEASED / f"{release}.sql").read_text(encoding="utf-8"))
    else:
        with psycopg.connect(db) as connection:
            connection.execute((RELEASED / f"{release}.pgsql").read_text(encoding="utf-8"))
