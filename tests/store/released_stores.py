"""Load the store that a release wrote into an empty database."""

import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import sqlalchemy as sa

from tests.support import engine

RELEASED = Path(__file__).with_name("released")


def restore(release, db):
    if db.startswith("sqlite"):
        with closing(sqlite3.connect(db.removeprefix("sqlite:///"))) as connection:
            connection.executescript((RELEASED / f"{release}.sql").read_text(encoding="utf-8"))
    else:
        with psycopg.connect(db) as connection:
            connection.execute((RELEASED / f"{release}.pgsql").read_text(encoding="utf-8"))


def contents(db):
    """Each table's and view's rows, by column, in an order that does not depend on the database."""
    with engine(db).connect() as connection:
        inspector = sa.inspect(connection)
        found = {}
        for name in [*inspector.get_table_names(), *inspector.get_view_names()]:
            rows = connection.exec_driver_sql(f"SELECT * FROM {name}").mappings()
            found[name] = sorted(map(dict, rows), key=repr)
    return found
